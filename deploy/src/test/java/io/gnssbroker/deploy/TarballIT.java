package io.gnssbroker.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.gnssbroker.testing.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The tarball away from the checkout, and through it the start script. */
class TarballIT {
    private static final Program.Result VERSION = new Program.Result(0, "gnss-broker " + Built.VERSION + "\n", "");
    private static final Path JAVA_HOME = Path.of(System.getProperty("java.home"));

    @TempDir
    Path folder;

    private final Map<String, String> variables = new HashMap<>();
    private Path script;
    private Path jar;
    private Path cache;

    @BeforeEach
    void unpack() throws Exception {
        script = Built.unpack(folder);
        jar = script.getParent().resolveSibling("share/gnss-broker/gnss-broker.jar");
        cache = folder.resolve("my home/.cache/gnss-broker");
        variables.put("HOME", folder.resolve("my home").toString());
        variables.put("JAVA_HOME", JAVA_HOME.toString());
        variables.put("GNSS_BROKER_CDS", "off");
    }

    @Test
    void runsThroughASymbolicLinkFromAPathWithASpaceAndWithNoHome() throws Exception {
        script = Files.createSymbolicLink(folder.resolve("link"), Built.unpack(folder.resolve("with space")));
        variables.keySet().removeAll(List.of("HOME", "GNSS_BROKER_CDS"));
        assertThat(run("--version")).isEqualTo(VERSION);
    }

    @Test
    void holdsNativeLibrariesForX86AndArm() throws IOException {
        try (ZipFile zip = new ZipFile(jar.toFile())) {
            assertThat(zip.stream().map(ZipEntry::getName))
                    .contains(
                            "META-INF/native/libnetty_transport_native_epoll_x86_64.so",
                            "META-INF/native/libnetty_transport_native_epoll_aarch_64.so",
                            "Linux/x86_64/libjSerialComm.so",
                            "Linux/armv8_64/libjSerialComm.so",
                            "Linux/armv7hf/libjSerialComm.so");
        }
    }

    @Test
    void saysWhatIsWrongWithJava() throws Exception {
        Path home = folder.resolve("java");
        variables.put("JAVA_HOME", home.toString());
        assertRefused("which has no bin/java");

        standInJava(home, "echo 'openjdk version \"1.8.0_392\"' >&2");
        assertRefused("is Java 1.8.0_392, which is too old");

        Files.writeString(home.resolve("release"), "JAVA_VERSION=\"11.0.2\"\nJAVA_VERSION_DATE=\"2019-01-15\"\n");
        assertRefused("is Java 11.0.2, which is too old");

        standInJava(home, "exit 1");
        Files.delete(home.resolve("release"));
        assertRefused("gives no version");

        Path tools = Files.createDirectory(folder.resolve("tools"));
        Files.createSymbolicLink(tools.resolve("readlink"), Path.of(Needs.program("readlink")));
        variables.remove("JAVA_HOME");
        variables.put("PATH", tools.toString());
        assertRefused("there is no java on PATH");
    }

    @Test
    void javaOptsWinOverItsOwnFlagsAndTheJvmKeepsOffStandardOutput() throws Exception {
        variables.put("JAVA_OPTS", "-XX:+UseG1GC  -Xss1m -XX:+PrintFlagsFinal");
        Program.Result result = run("--version");
        assertThat(result.out()).isEqualTo(VERSION.out());
        assertThat(result.err()).containsPattern("UseG1GC += true").containsPattern(" ThreadStackSize += 1024");
    }

    @Test
    void endsWhenTheHeapIsExhausted() throws Exception {
        Path config = Files.writeString(folder.resolve("huge.yaml"), "sources: [" + "a,".repeat(400_000) + "a]");
        variables.put("JAVA_OPTS", "-Xms8m -Xmx8m");
        Program.Result result = run("check", config);
        assertThat(result.exitCode()).as(result.err()).isEqualTo(3);
        assertThat(result.out() + result.err()).contains("OutOfMemoryError");
    }

    @Test
    void theFirstStartMakesAClassArchiveThatLaterOnesUse() throws Exception {
        variables.remove("GNSS_BROKER_CDS");
        run("check", Built.source("deploy/etc/broker.yaml")).ok();
        assertThat(cached()).as("check starts no rehearsal").isEmpty();

        assertThat(run("--version")).isEqualTo(VERSION);
        Program.patiently().until(() -> cached().size() == 1 && cached().get(0).endsWith(".jsa"));
        assertRunsQuietlyFromAnArchive();

        Path archive = cache.resolve(cached().get(0));
        Files.delete(archive);
        Files.writeString(archive, "not an archive");
        assertThat(run("--version")).isEqualTo(VERSION);
    }

    @Test
    void aNewJarGetsANewArchiveAndOldOnesAreDeleted() throws Exception {
        useJavaThatRehearses("echo archive >\"${argument#*=}\"");
        List<String> seen = new ArrayList<>();
        for (int release = 1; release <= 5; release++) {
            Files.writeString(jar, "x".repeat(release));
            String archive = run("--version").ok().replaceFirst(".*SharedArchiveFile=.*/(\\S+\\.jsa).*", "$1");
            assertThat(archive).isNotIn(seen).isIn(cached());
            seen.add(archive);
        }
        assertThat(cached()).hasSize(3);
    }

    @Test
    void aFailedRehearsalIsSilentAndIsNotRepeatedAtOnce() throws Exception {
        useJavaThatRehearses("echo noise; echo noise >&2; echo try >>\"$HOME/tries\"; exit 1");
        for (int start = 0; start < 2; start++) {
            Program.Result result = run("--version");
            assertThat(result.ok() + result.err()).endsWith("--version").doesNotContain("noise", "SharedArchiveFile");
        }
        assertThat(folder.resolve("my home/tries")).hasContent("try");
    }

    @Test
    void runsWithoutWarningsOnTheOtherJavasOfThisMachine() throws Exception {
        List<Path> others = new ArrayList<>();
        for (String name : list(JAVA_HOME.getParent())) {
            Path release = JAVA_HOME.resolveSibling(name).resolve("release");
            if (Files.exists(release)
                    && !Files.isSameFile(release.getParent(), JAVA_HOME)
                    && Files.readString(release).matches("(?s).*JAVA_VERSION=\"(1[7-9]|[2-9][0-9]).*")) {
                others.add(release.getParent());
            }
        }
        assumeFalse(others.isEmpty(), "this test needs a second Java beside " + JAVA_HOME);
        variables.put("GNSS_BROKER_CDS", "wait");
        for (Path home : others) {
            variables.put("JAVA_HOME", home.toString());
            assertRunsQuietlyFromAnArchive();
        }
    }

    @Test
    void serialAndEpollWorkWhereTheTempAndHomeFoldersAreNoexec() throws Exception {
        try (Sandbox machine = new Sandbox(Files.createDirectory(folder.resolve("sandbox")), Built.TARBALL)) {
            machine.plugInReceiver();
            Program broker = machine.start("""
                    tar -xzf /srv/*.tar.gz --strip-components=1 -C /usr/local
                    mount -t tmpfs -o noexec home /home
                    echo $$ >/run/main.pid
                    exec setpriv --reuid nobody --groups dialout env HOME=/home GNSS_BROKER_CDS=off \
                      gnss-broker run --source base=serial:///dev/receiver
                    """);
            machine.awaitReceiver(broker.httpPort());
            assertThat(machine.nativeLibraries("/run/main.pid"))
                    .hasSize(2)
                    .allMatch(file -> file.startsWith("/var/tmp/"));
        }
    }

    @Test
    void shellcheckPassesEveryScript() throws Exception {
        Stream<Path> scripts = Stream.of(
                        "gnss-broker",
                        ".ci/run",
                        "deploy/bin/gnss-broker",
                        "deploy/debian/control/postinst",
                        "deploy/debian/control/postrm",
                        "deploy/debian/control/prerm",
                        "docker/healthcheck")
                .map(Built::source);
        Program.run("shellcheck", scripts.toArray()).ok();
    }

    private void assertRunsQuietlyFromAnArchive() throws Exception {
        Path classes = Files.createTempFile(folder, "classes", ".log");
        variables.put("JAVA_OPTS", "-Xlog:class+load:file=" + classes + "::filecount=0");
        try (Program broker = new Program(
                variables, List.of(script, "run", "--source", "base=sim://base", "--http", "127.0.0.1:0"))) {
            broker.httpPort();
            Program.Result result = broker.stop();
            assertThat(result.ok()).isEmpty();
            assertThat(result.err().lines()).allMatch(line -> line.contains(" INFO "));
        }
        assertThat(Files.readAllLines(classes))
                .filteredOn(line -> line.contains(" io.gnssbroker.server.Broker "))
                .singleElement()
                .asString()
                .contains("shared objects file");
    }

    /** This Java prints its arguments, unless it is asked for an archive. */
    private void useJavaThatRehearses(String rehearsal) throws IOException {
        Path home = folder.resolve("java");
        standInJava(home, """
                for argument; do
                  case $argument in -XX:ArchiveClassesAtExit=*) %s; exit ;; esac
                done
                echo "$@"
                """.formatted(rehearsal));
        Files.writeString(home.resolve("release"), "JAVA_VERSION=\"21\"\n");
        variables.put("JAVA_HOME", home.toString());
        variables.put("GNSS_BROKER_CDS", "wait");
    }

    private static void standInJava(Path home, String body) throws IOException {
        Path java = Files.createDirectories(home.resolve("bin")).resolve("java");
        Files.writeString(java, "#!/bin/sh\n" + body);
        Files.setPosixFilePermissions(java, PosixFilePermissions.fromString("rwx------"));
    }

    private void assertRefused(String reason) throws Exception {
        Program.Result result = run("--version");
        assertThat(result.exitCode()).isEqualTo(1);
        assertThat(result.out()).isEmpty();
        assertThat(result.err()).startsWith("gnss-broker: ").contains(reason, "Install Java 17 or later");
    }

    private Program.Result run(Object... arguments) throws Exception {
        return Program.run(
                variables,
                Stream.concat(Stream.of(script), Stream.of(arguments)).toArray());
    }

    private List<String> cached() throws IOException {
        return list(cache).stream().filter(name -> name.startsWith("classes-")).toList();
    }

    private static List<String> list(Path parent) throws IOException {
        try (Stream<Path> files = Files.list(parent)) {
            return files.map(file -> file.getFileName().toString()).toList();
        }
    }
}
