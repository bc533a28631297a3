package io.gnssbroker.server.testing;

import static org.awaitility.Awaitility.await;

import io.gnssbroker.server.Broker;
import io.gnssbroker.server.config.Config;
import io.gnssbroker.server.link.Link;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * A broker in the test's JVM, run from a YAML text, with the clients that talk to it. HTTP is on a free loopback port
 * unless the text has an {@code http} key. Closing it closes everything it has handed out.
 */
@SuppressWarnings("AnnotateFormatMethod") // Configs are kept in constants of other classes.
public final class Rig implements AutoCloseable {
    public static final JsonMapper JSON = new JsonMapper();
    public static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final Path folder;
    private final Broker broker;
    private final Deque<AutoCloseable> owned = new ArrayDeque<>();

    private Rig(String yaml) throws IOException {
        folder = Files.createTempDirectory("gnss-broker");
        write(yaml);
        broker = new Broker(() -> Config.read(Config.Flags.of(configFile()), Map.of()));
    }

    /** Starts a broker. The text is a format for {@code arguments}, if there are any. */
    public static Rig start(String yaml, Object... arguments) throws IOException {
        Rig rig = new Rig(arguments.length == 0 ? yaml : yaml.formatted(arguments));
        try {
            rig.broker.start();
            return rig;
        } catch (IOException | RuntimeException e) {
            rig.close();
            throw e;
        }
    }

    /** Checks a config without starting it. Errors call the file {@code broker.yaml}. */
    public static void check(String yaml) throws IOException {
        try (Rig rig = new Rig(yaml)) {
            rig.broker.check();
        }
    }

    /** Waits far longer than anything should take, so that a loaded machine fails no test. */
    public static ConditionFactory patiently() {
        return await().atMost(Duration.ofSeconds(40))
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(10))
                .pollInSameThread();
    }

    public static void until(Callable<Boolean> condition) {
        patiently().until(condition);
    }

    public Broker broker() {
        return broker;
    }

    /** Returns the config's folder, against which its file names are resolved. */
    public Path folder() {
        return folder;
    }

    public Path configFile() {
        return folder.resolve("broker.yaml");
    }

    /** Replaces the config file, without reloading. */
    public void write(String yaml) throws IOException {
        boolean hasHttp = yaml.lines().anyMatch(line -> line.startsWith("http:"));
        Files.writeString(configFile(), hasHttp ? yaml : yaml + "\nhttp: 127.0.0.1:0\n");
    }

    public Broker.Reloaded reload(String yaml, Object... arguments) throws IOException {
        write(arguments.length == 0 ? yaml : yaml.formatted(arguments));
        return broker.reload();
    }

    public Link link(String name) {
        return broker.hub().link(name).orElseThrow();
    }

    /** Returns where a listening link is bound. */
    public InetSocketAddress address(String link) {
        return (InetSocketAddress) link(link).transport().boundAddress();
    }

    public int port(String link) {
        return address(link).getPort();
    }

    public int httpPort() {
        return broker.httpAddress().orElseThrow().getPort();
    }

    public <T extends AutoCloseable> T own(T resource) {
        owned.push(resource);
        return resource;
    }

    /** Connects to a {@code tcp-listen} link, and returns once the broker serves the connection. */
    public TcpPeer connect(String link) throws Exception {
        return own(served(link, () -> TcpPeer.dial(address(link)).reading()));
    }

    /** Makes a client, and returns it once the link has one more connection, fully set up. */
    public <T> T served(String name, Callable<T> connect) throws Exception {
        Link link = link(name);
        long newest =
                link.connections().stream().mapToLong(each -> each.id()).max().orElse(0);
        T client = connect.call();
        until(() -> link.connections().stream().anyMatch(each -> each.id() > newest));
        settle();
        return client;
    }

    /** Returns once every event loop has done what it had been given, and what that gave the others. */
    public void settle() {
        for (int round = 0; round < 2; round++) {
            broker.hub().network().loops().forEach(loop -> loop.submit(() -> {}).syncUninterruptibly());
        }
    }

    /** Opens {@code /stream?query}, with headers as name and value pairs. */
    public WebSocketPeer stream(String query, String... headers) throws Exception {
        URI uri = URI.create("ws://127.0.0.1:" + httpPort() + "/stream?" + query);
        return own(served("/stream", () -> WebSocketPeer.open(uri, headers)));
    }

    public HttpResponse<String> get(String path, String... headers) {
        return request("GET", path, "", headers);
    }

    public HttpResponse<String> request(String method, String path, String body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + httpPort() + path))
                .timeout(Duration.ofSeconds(40))
                .method(method, HttpRequest.BodyPublishers.ofString(body));
        if (headers.length > 0) {
            request.headers(headers);
        }
        try {
            return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    public JsonNode json(String path, String... headers) {
        return JSON.readTree(get(path, headers).body());
    }

    /** Returns a link's entry in {@code /api/v1/status}. */
    public JsonNode status(String link, String... headers) {
        JsonNode status = json("/api/v1/status", headers);
        return Stream.concat(
                        status.get("sources").valueStream(),
                        status.get("outputs").valueStream())
                .filter(entry -> entry.get("name").asString().equals(link))
                .findFirst()
                .orElseThrow();
    }

    @Override
    public void close() throws IOException {
        try {
            while (!owned.isEmpty()) {
                owned.pop().close();
            }
        } catch (Exception e) {
            throw new IOException(e);
        } finally {
            broker.close();
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(file);
                }
            }
        }
    }
}
