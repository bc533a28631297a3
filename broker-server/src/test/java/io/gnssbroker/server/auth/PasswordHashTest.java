package io.gnssbroker.server.auth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gnssbroker.server.testing.Product;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;

class PasswordHashTest {
    /** Made with Python's hashlib. Configs in the field hold such lines, so this must never change. */
    static final String PINNED =
            "$pbkdf2-sha256$i=1000$MDEyMzQ1Njc4OWFiY2RlZg$p3ght4SUuEf8NSXAn8HYJYdJUY2ewMi0jSBZXbi54TY";

    static final String PINNED_PASSWORD = "pä:ss wörd";

    @Test
    void aHashFromAnotherImplementationMatchesOnlyItsPassword() {
        PasswordHash hash = PasswordHash.parse(PINNED);

        assertThat(hash.matches(PINNED_PASSWORD)).isTrue();
        assertThat(hash.matches("pä:ss word")).isFalse();
        assertThat(hash.matches("")).isFalse();
        assertThat(hash.text()).isEqualTo(PINNED);
    }

    @Test
    void eachHashHasItsOwnSalt() {
        String first = PasswordHash.of("secret", 1000).text();

        assertThat(PasswordHash.of("secret", 1000).text()).isNotEqualTo(first);
        assertThat(PasswordHash.parse(first).matches("secret")).isTrue();
    }

    @Test
    void theCommandHashesALineOfStdinAndRefusesAnEmptyOne() {
        InputStream usual = System.in;
        try {
            System.setIn(new ByteArrayInputStream((PINNED_PASSWORD + "\r\n").getBytes(StandardCharsets.UTF_8)));
            Product.Result hashed = Product.run("passwd", "--iterations", "2000");
            Product.Result empty = Product.run("passwd");

            assertThat(hashed.out()).startsWith("$pbkdf2-sha256$i=2000$");
            assertThat(PasswordHash.parse(hashed.out().strip()).matches(PINNED_PASSWORD))
                    .isTrue();
            assertThat(empty.exitCode()).isEqualTo(2);
            assertThat(empty.err()).contains("the password is empty");
        } finally {
            System.setIn(usual);
        }
    }

    @Test
    void aDamagedHashIsRefusedWithoutBeingQuoted() {
        for (String text : new String[] {"hunter2", PINNED.substring(1), PINNED + "A", PINNED.replace("1000", "1")}) {
            assertThatThrownBy(() -> PasswordHash.parse(text))
                    .hasMessageContaining("gnss-broker passwd")
                    .hasMessageNotContaining(text);
        }
    }
}
