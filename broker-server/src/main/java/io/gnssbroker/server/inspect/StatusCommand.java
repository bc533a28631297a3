package io.gnssbroker.server.inspect;

import io.gnssbroker.server.http.Json;
import io.gnssbroker.server.log.Logging;
import io.gnssbroker.server.remote.RunningBroker;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code status}. It has done its job whatever the broker says, and fails only if it cannot ask. */
@Command(description = "Show a running broker's findings, sources and outputs.")
public final class StatusCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private RunningBroker broker = new RunningBroker();

    @Option(names = "--json", description = "Print the broker's own answer, as /api/v1/status gives it.")
    private boolean json;

    @Override
    public Integer call() throws IOException {
        String body = StatusRequest.send(broker);
        Map<String, Object> status = parse(body);
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            out.println(body.strip());
        } else {
            print(status, out);
        }
        out.flush();
        return 0;
    }

    private static Map<String, Object> parse(String body) throws IOException {
        String fault = "the answer is not a gnss-broker's status; check --http";
        try {
            Map<String, Object> status = Json.readObject(body);
            if (status.get("findings") instanceof List) {
                return status;
            }
        } catch (IllegalArgumentException e) {
            throw new IOException(fault, e);
        }
        throw new IOException(fault);
    }

    private static void print(Map<String, Object> status, PrintWriter out) {
        Duration up = Duration.ofSeconds(status.get("uptime_seconds") instanceof Number n ? n.longValue() : 0);
        out.println(Logging.printable("gnss-broker " + status.get("version") + ", up " + up.toDays() + " d "
                + up.toHoursPart() + " h " + up.toMinutesPart() + " min"));
        out.println();
        List<Map<?, ?>> findings = objects(status, "findings");
        findings.forEach(
                each -> Table.printFinding(out, each.get("link") + ": " + each.get("code"), text(each, "message")));
        if (findings.isEmpty()) {
            out.println("No findings.");
        }

        Table sources = new Table("SOURCE", "STATE", "FRAMES", "BYTES", "BAD FRAMES", "URL");
        for (Map<?, ?> each : objects(status, "sources")) {
            sources.add(
                    text(each, "name"),
                    text(each, "state"),
                    count(each, "frames_received"),
                    count(each, "bytes_received"),
                    count(each, "checksum_failures"),
                    text(each, "url"));
        }
        sources.print(out);

        Table outputs = new Table("OUTPUT", "STATE", "CLIENTS", "FRAMES", "DROPPED", "URL");
        for (Map<?, ?> each : objects(status, "outputs")) {
            outputs.add(
                    text(each, "name"),
                    text(each, "state"),
                    count(each, "connections"),
                    count(each, "frames_sent"),
                    count(each, "frames_dropped") + count(each, "corrections_dropped"),
                    text(each, "url"));
        }
        outputs.print(out);
    }

    private static List<Map<?, ?>> objects(Map<String, Object> status, String key) {
        List<?> items = status.get(key) instanceof List<?> list ? list : List.of();
        return items.stream()
                .filter(Map.class::isInstance)
                .<Map<?, ?>>map(item -> (Map<?, ?>) item)
                .toList();
    }

    private static String text(Map<?, ?> object, String key) {
        return Objects.toString(object.get(key), "-");
    }

    private static long count(Map<?, ?> object, String key) {
        return object.get(key) instanceof Number number ? number.longValue() : 0;
    }
}
