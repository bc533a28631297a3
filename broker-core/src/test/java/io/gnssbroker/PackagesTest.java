package io.gnssbroker;

import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class PackagesTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.gnssbroker");

    @Test
    void haveNoCycles() {
        slices().matching("io.gnssbroker.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void openNoSockets() {
        ArchRuleDefinition.noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("java.net..", "io.netty.channel.socket..", "io.netty.bootstrap..")
                .check(CLASSES);
    }

    @Test
    void areNullMarked() {
        assertThat(CLASSES).allMatch(each -> each.getPackage().isAnnotatedWith(NullMarked.class));
    }
}
