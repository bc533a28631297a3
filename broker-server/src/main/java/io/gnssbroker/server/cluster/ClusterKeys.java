package io.gnssbroker.server.cluster;

import io.gnssbroker.server.config.LinkConfig;
import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.tls.Trust;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;

/**
 * The {@code cluster} section.
 *
 * @param content equal for sections that say the same
 */
record ClusterKeys(
        String name,
        List<URI> servers,
        Subjects subjects,
        Optional<String> user,
        Optional<String> password,
        Optional<String> token,
        Optional<Path> credentials,
        Optional<SSLContext> tls,
        Object content) {

    static ClusterKeys read(Settings section) {
        List<URI> servers = section.list("url", ClusterKeys::server);
        String name = section.require("name", ClusterKeys::name);
        if (servers.isEmpty()) {
            throw section.error("url", "name a NATS server, such as nats://127.0.0.1:4222");
        }
        if (section.has("user") != section.has("password")) {
            throw section.error("give both 'user' and 'password', or neither");
        }
        return new ClusterKeys(
                name,
                servers,
                section.get("subject", Subjects::new).orElseGet(() -> new Subjects("gnss")),
                section.text("user"),
                section.text("password"),
                section.text("token"),
                file(section, "credentials"),
                tls(
                        section,
                        servers.stream().anyMatch(server -> server.getScheme().equals("tls"))),
                section.content());
    }

    /** Returns the servers without any login. */
    String shownServers() {
        return String.join(
                ", ",
                servers.stream()
                        .map(uri -> uri.getHost() + (uri.getPort() < 0 ? "" : ":" + uri.getPort()))
                        .toList());
    }

    private static String name(String text) {
        if (!LinkConfig.isName(text)) {
            throw new IllegalArgumentException(
                    "a broker's name has up to 100 letters, digits, dots, dashes and underscores");
        }
        return text;
    }

    private static URI server(String text) {
        String expected = "expected nats://HOST:PORT or tls://HOST:PORT";
        try {
            URI uri = new URI(text);
            if (uri.getHost() == null || !String.valueOf(uri.getScheme()).matches("nats|tls")) {
                throw new IllegalArgumentException(expected);
            }
            return uri;
        } catch (URISyntaxException quotesThePassword) {
            throw new IllegalArgumentException(expected);
        }
    }

    private static Optional<Path> file(Settings section, String key) {
        Optional<Path> file = section.path(key);
        if (file.isPresent() && !Files.isReadable(file.get())) {
            throw section.error(key, "cannot read " + file.get());
        }
        return file;
    }

    private static Optional<SSLContext> tls(Settings section, boolean asked) {
        boolean hasFiles =
                Stream.of("ca", "certificate", "key").filter(section::has).count() > 0;
        return asked || hasFiles ? Optional.of(Trust.forSockets(section)) : Optional.empty();
    }
}
