package io.gnssbroker.server.inspect;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.geo.Position;
import io.gnssbroker.route.Topic;
import io.gnssbroker.server.log.Logging;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Writes what {@code inspect} has found, for people and for programs. */
final class SummaryForms {
    private SummaryForms() {}

    static void print(Survey.Summary summary, PrintWriter out) {
        long bytes = summary.totals().bytes();
        String pace = Double.isNaN(summary.seconds())
                ? ""
                : String.format(
                        Locale.ROOT,
                        " over %.1f s (%.0f bytes a second)",
                        summary.seconds(),
                        bytes / summary.seconds());
        out.println(Logging.printable(summary.input()));
        out.println(summary.totals().frames() + " frames in " + bytes + " bytes" + pace);
        out.println(summary.bytesSkipped() + " bytes outside any frame, "
                + summary.totals().failures() + " checksum failures");

        Table senders = new Table("PROTOCOL", "SENDER", "FRAMES", "BYTES", "BASE POSITION");
        for (Survey.Sender each : summary.senders()) {
            Position at = each.position();
            senders.add(each.protocol().id(), each.id(), each.frames(), each.bytes(), at == null ? "" : at);
        }
        senders.print(out);

        Table messages = new Table("PROTOCOL", "SENDER", "MESSAGE", "FRAMES", "BYTES", "FRAMES/S");
        for (Survey.Message each : summary.messages()) {
            Topic topic = each.topic();
            double rate = each.framesPerSecond();
            messages.add(
                    topic.protocol().id(),
                    topic.sender(),
                    topic.message(),
                    each.frames(),
                    each.bytes(),
                    Double.isNaN(rate) ? "-" : String.format(Locale.ROOT, "%.2f", rate));
        }
        messages.print(out);

        out.println();
        summary.findings().forEach((code, message) -> Table.printFinding(out, code, message));
        if (summary.findings().isEmpty()) {
            out.println("No findings.");
        }
    }

    static Map<String, @Nullable Object> toJson(Survey.Summary summary) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("input", summary.input());
        json.put("duration_seconds", known(summary.seconds()));
        json.put("frames", summary.totals().frames());
        json.put("bytes", summary.totals().bytes());
        json.put("bytes_skipped", summary.bytesSkipped());
        json.put("checksum_failures", summary.totals().failures());
        json.put("senders", summary.senders().stream().map(SummaryForms::toJson).toList());
        json.put(
                "messages",
                summary.messages().stream().map(SummaryForms::toJson).toList());
        json.put(
                "findings",
                summary.findings().entrySet().stream()
                        .map(each -> new TreeMap<>(Map.of("code", each.getKey(), "message", each.getValue())))
                        .toList());
        return json;
    }

    private static Map<String, @Nullable Object> toJson(Survey.Sender sender) {
        Map<String, @Nullable Object> json = origin(sender.protocol(), sender.id());
        Position at = sender.position();
        json.put("frames", sender.frames());
        json.put("bytes", sender.bytes());
        json.put(
                "base_position",
                at == null
                        ? null
                        : new TreeMap<>(Map.of("lat", at.latitude(), "lon", at.longitude(), "height", at.height())));
        return json;
    }

    private static Map<String, @Nullable Object> toJson(Survey.Message message) {
        Topic topic = message.topic();
        Map<String, @Nullable Object> json = origin(topic.protocol(), topic.sender());
        json.put("type", topic.type() == Frame.NONE ? topic.message() : topic.type());
        json.put("name", topic.message());
        json.put("frames", message.frames());
        json.put("bytes", message.bytes());
        json.put("frames_per_second", known(message.framesPerSecond()));
        return json;
    }

    /** As in a frame's JSON, a sender is a number, an NMEA talker, or null. */
    private static Map<String, @Nullable Object> origin(Protocol protocol, String sender) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("protocol", protocol.id());
        json.put(
                "sender",
                sender.equals(Topic.ABSENT) ? null : protocol == Protocol.NMEA ? sender : Integer.valueOf(sender));
        return json;
    }

    private static @Nullable Double known(double value) {
        return Double.isFinite(value) ? Math.round(value * 1000) / 1000.0 : null;
    }
}
