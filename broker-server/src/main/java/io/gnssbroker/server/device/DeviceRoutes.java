package io.gnssbroker.server.device;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.message.JsonWriter;
import io.gnssbroker.server.auth.Access;
import io.gnssbroker.server.config.Units;
import io.gnssbroker.server.device.sbp.Piksi;
import io.gnssbroker.server.device.sbp.Setting;
import io.gnssbroker.server.device.talk.Conversation;
import io.gnssbroker.server.device.talk.DeviceException;
import io.gnssbroker.server.device.talk.Line;
import io.gnssbroker.server.device.ubx.ConfigItems;
import io.gnssbroker.server.device.ubx.ConfigItems.Layer;
import io.gnssbroker.server.device.ubx.Ublox;
import io.gnssbroker.server.http.Exchange;
import io.gnssbroker.server.http.Json;
import io.gnssbroker.server.http.Routes;
import io.gnssbroker.server.link.Hub;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.net.Sockets;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.util.concurrent.Future;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Serves {@code /api/v1/devices}. A request is checked on its loop, and then talks to the receiver on a thread of its
 * own; since it first takes the source's one session, there is at most one such thread for a source.
 */
final class DeviceRoutes {
    static final String PATH = "/api/v1/devices";

    private static final Logger LOG = LoggerFactory.getLogger(DeviceRoutes.class);
    private static final Duration MAX_TIMEOUT = Duration.ofSeconds(60);

    /** A request that has been checked. It blocks, and returns the body of the response. */
    private interface Job {
        Object run(Conversation conversation) throws IOException;
    }

    private final Hub hub;
    private final Access access;
    private final SessionSockets sockets;
    private final Map<String, Map<HttpMethod, Function<Exchange, Job>>> jobs = Map.of(
            "info", Map.of(HttpMethod.GET, exchange -> talk -> new Receiver(talk).describe()),
            "settings", Map.of(HttpMethod.GET, DeviceRoutes::getSettings, HttpMethod.PUT, DeviceRoutes::putSettings),
            "settings/save", Map.of(HttpMethod.POST, exchange -> DeviceRoutes::saveSettings),
            "config", Map.of(HttpMethod.GET, DeviceRoutes::getConfig, HttpMethod.PUT, DeviceRoutes::putConfig),
            "config/save", Map.of(HttpMethod.POST, exchange -> DeviceRoutes::saveConfig),
            "poll", Map.of(HttpMethod.POST, DeviceRoutes::poll),
            "send", Map.of(HttpMethod.POST, DeviceRoutes::send),
            "reset", Map.of(HttpMethod.POST, DeviceRoutes::reset));

    DeviceRoutes(Hub hub, Access access) {
        this.access = access;
        this.hub = hub;
        sockets = new SessionSockets(hub);
    }

    void addTo(Routes routes) {
        routes.get(PATH, this::list);
        for (HttpMethod method : List.of(HttpMethod.GET, HttpMethod.POST, HttpMethod.PUT)) {
            routes.add(method, PATH + "/*", this::serve);
        }
    }

    private void list(Exchange exchange) {
        List<Object> devices = new ArrayList<>();
        for (Link link : hub.links()) {
            link.attachment(Desk.class)
                    .filter(desk -> exchange.rights().mayControl(link.name()))
                    .ifPresent(desk -> devices.add(describe(link, desk)));
        }
        exchange.json(Map.of("devices", devices));
    }

    private static Map<String, @Nullable Object> describe(Link link, Desk desk) {
        Map<String, @Nullable Object> entry = new LinkedHashMap<>();
        entry.put("name", link.name());
        entry.put("state", link.state().id());
        entry.put("controller", desk.controller());
        entry.put(
                "connections",
                desk.receivers().stream()
                        .map(each -> Map.of("id", each.id(), "peer", each.peer().name()))
                        .toList());
        return entry;
    }

    private void serve(Exchange exchange) {
        String[] parts = exchange.path().substring(PATH.length() + 1).split("/", 2);
        String source = parts[0];
        String action = parts.length > 1 ? parts[1] : "";
        // Before anything that would tell which sources there are.
        if (!exchange.rights().mayControl(source)) {
            forbid(exchange, source);
            return;
        }
        Desk desk =
                hub.source(source).flatMap(link -> link.attachment(Desk.class)).orElse(null);
        Map<HttpMethod, Function<Exchange, Job>> methods = jobs.get(action);
        long connection = exchange.parameter("connection")
                .map(Units.integer(0, Integer.MAX_VALUE))
                .map(Integer::longValue)
                .orElse(Desk.THE_ONLY);
        if (desk == null) {
            exchange.fail(HttpResponseStatus.NOT_FOUND, "there is no source named " + source);
        } else if (action.equals("session")) {
            sockets.serve(exchange, source, desk, connection);
        } else if (methods == null) {
            exchange.fail(HttpResponseStatus.NOT_FOUND, "there is no such route");
        } else if (methods.containsKey(exchange.request().method())) {
            Function<Exchange, Job> job =
                    Objects.requireNonNull(methods.get(exchange.request().method()));
            run(exchange, desk, connection, job.apply(exchange));
        } else {
            String allowed =
                    methods.keySet().stream().map(HttpMethod::name).sorted().collect(Collectors.joining(", "));
            exchange.responseHeaders().set(HttpHeaderNames.ALLOW, allowed);
            exchange.fail(HttpResponseStatus.METHOD_NOT_ALLOWED, "use " + allowed);
        }
    }

    private void forbid(Exchange exchange, String source) {
        access.refused(exchange.channel(), "it has no right to control that source");
        exchange.fail(
                HttpResponseStatus.FORBIDDEN,
                "controlling " + source + " takes the login of a user with 'control: [" + source + "]'");
    }

    static String who(Exchange exchange) {
        return Controller.who(exchange.rights(), Sockets.text(exchange.channel().remoteAddress()), "the API");
    }

    private void run(Exchange exchange, Desk desk, long connection, Job job) {
        Duration timeout = exchange.parameter("timeout").map(Units::duration).orElse(Conversation.DEFAULT_TIMEOUT);
        if (timeout.compareTo(MAX_TIMEOUT) > 0) {
            throw new IllegalArgumentException("timeout is at most " + MAX_TIMEOUT.toSeconds() + "s");
        }
        Line line;
        try {
            line = new SessionLine(desk, who(exchange), connection);
        } catch (DeviceException e) {
            fail(exchange, e);
            return;
        }
        Future<Object> result = hub.network().offLoop(exchange.channel().eventLoop(), () -> {
            try (line) {
                return job.run(new Conversation(line, Conversation.DEFAULT_RETRY, timeout));
            }
        });
        result.addListener(done -> {
            if (done.isSuccess()) {
                exchange.json(result.getNow());
            } else if (done.cause() instanceof DeviceException known) {
                fail(exchange, known);
            } else {
                LOG.error("cannot answer a request for {}", exchange.path(), done.cause());
                exchange.fail(HttpResponseStatus.INTERNAL_SERVER_ERROR, "the broker failed; its log has the cause");
            }
        });
    }

    static void fail(Exchange exchange, DeviceException failure) {
        exchange.fail(
                switch (failure.kind()) {
                    case BUSY -> HttpResponseStatus.CONFLICT;
                    case GONE -> HttpResponseStatus.SERVICE_UNAVAILABLE;
                    case SILENT -> HttpResponseStatus.GATEWAY_TIMEOUT;
                    case REFUSED -> HttpResponseStatus.UNPROCESSABLE_ENTITY;
                },
                String.valueOf(failure.getMessage()));
    }

    private static Job getSettings(Exchange exchange) {
        List<String> names = exchange.parameters("name");
        names.forEach(Setting::key);
        return talk -> {
            Piksi piksi = Piksi.meet(talk);
            List<Setting> settings = new ArrayList<>(names.isEmpty() ? piksi.settings() : List.of());
            for (String name : names) {
                settings.add(piksi.get(name));
            }
            return Map.of("settings", Setting.byName(settings));
        };
    }

    private static Job putSettings(Exchange exchange) {
        List<Setting> wanted = new ArrayList<>();
        Json.readObject(exchange.body()).forEach((name, value) -> {
            if (value instanceof Boolean flag) {
                wanted.add(new Setting(name, flag ? "True" : "False"));
            } else if (value instanceof String || value instanceof Number) {
                wanted.add(new Setting(name, value.toString()));
            } else {
                throw new IllegalArgumentException("give " + name + " a string, a number or a boolean");
            }
        });
        wanted.forEach(Piksi::write);
        return talk -> {
            Piksi piksi = Piksi.meet(talk);
            List<Setting> now = new ArrayList<>();
            for (Setting setting : wanted) {
                now.add(piksi.set(setting));
            }
            return Map.of("settings", Setting.byName(now));
        };
    }

    private static Object saveSettings(Conversation talk) throws IOException {
        Piksi.meet(talk).save();
        return result("sent");
    }

    private static Job getConfig(Exchange exchange) {
        List<Long> keys =
                exchange.parameters("key").stream().map(ConfigItems::key).toList();
        Layer layer = exchange.parameter("layer").map(Layer::of).orElse(Layer.RAM);
        if (keys.isEmpty()) {
            throw new IllegalArgumentException("name at least one key, as in ?key=CFG_RATE_MEAS");
        }
        return talk -> Map.of("config", ConfigItems.read(new Ublox(talk), layer, keys));
    }

    private static Job putConfig(Exchange exchange) {
        List<Layer> layers =
                exchange.parameters("layer").stream().map(Layer::of).toList();
        Order order = new Order(
                ConfigItems.write(layers.isEmpty() ? List.of(Layer.RAM) : layers, Json.readObject(exchange.body())));
        return talk -> result(new Receiver(talk).send(order));
    }

    private static Object saveConfig(Conversation talk) throws IOException {
        new Ublox(talk).save();
        return result("accepted");
    }

    private static Job poll(Exchange exchange) {
        Poll poll = Poll.parse(message(exchange));
        return talk -> {
            List<Object> frames = new ArrayList<>();
            for (Frame frame : poll.run(talk)) {
                frames.add(
                        Json.readObject(new String(new JsonWriter().write(frame).drain(), StandardCharsets.UTF_8)));
            }
            return Map.of("frames", frames);
        };
    }

    private static Job send(Exchange exchange) {
        Order order = Receiver.sendable(Order.parse(message(exchange)));
        return talk -> result(new Receiver(talk).send(order));
    }

    private static Job reset(Exchange exchange) {
        boolean erase = exchange.parameter("erase").map(Units::bool).orElse(false);
        return talk -> {
            new Receiver(talk).reset(erase);
            return result("sent");
        };
    }

    private static String message(Exchange exchange) {
        if (Json.readObject(exchange.body()).get("message") instanceof String text) {
            return text;
        }
        throw new IllegalArgumentException("expected a body such as {\"message\":\"MON-VER\"}");
    }

    private static Object result(String word) {
        return Map.of("result", word);
    }
}
