package io.gnssbroker.message;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import tools.jackson.databind.JsonNode;

/** Writes docs/messages.md from the catalogue. */
final class ReferencePage {
    private static final Map<String, String> HEADINGS =
            Map.of("sbp", "SBP", "ubx", "UBX", "nmea", "NMEA", "rtcm3", "RTCM 3", "ne", "NE");

    /** Longer lists of labels are given once, at the end. */
    private static final int MAX_INLINE_LABELS = 12;

    private final StringBuilder page = new StringBuilder();

    /** The message that first had each list of fields, so that a repeat can point to it. */
    private final Map<JsonNode, String> firstWith = new LinkedHashMap<>();

    private final Map<JsonNode, String> longLabels = new LinkedHashMap<>();

    static String render() {
        return new ReferencePage().render(Json.MAPPER.readTree(Catalogue.json()));
    }

    private String render(JsonNode catalogue) {
        page.append("""
                # Messages

                Every message that gnss-broker decodes and encodes: [SBP](#sbp), [UBX](#ubx), [NMEA](#nmea), [RTCM 3](#rtcm-3),
                [NE](#ne) and the [UBX configuration keys](#ubx-configuration-keys). Any other is relayed, and shown as `payload` or
                `values`. [json.md](json.md) describes the JSON, and [library.md](library.md#the-tables) the types and the tables that
                this page is generated from. A unit such as `0.02 m` is what one step of the wire value is worth.
                """);
        String protocol = "";
        for (JsonNode message : catalogue.get("messages")) {
            if (!protocol.equals(message.get("protocol").asString())) {
                protocol = message.get("protocol").asString();
                page.append("\n## ").append(HEADINGS.get(protocol)).append('\n');
            }
            message(message);
        }
        page.append(
                "\n## UBX configuration keys\n\n| Key | Number | Type | Unit | Meaning |\n| --- | --- | --- | --- | --- |\n");
        for (JsonNode key : catalogue.get("ubx_config_keys")) {
            row(
                    "`" + key.get("name").asString() + "`",
                    hex(key.get("key"), 8),
                    key.get("type").asString(),
                    unit(key),
                    meaning(key));
        }
        longLabels.forEach((labels, name) -> page.append("\n## Values of " + name + "\n\n" + list(labels) + ".\n"));
        return page.toString();
    }

    private void message(JsonNode message) {
        String name = message.get("name").asString();
        page.append("\n### ").append(name).append("\n\n");
        page.append(
                message.has("title")
                        ? message.get("title").asString()
                        : "%s (%s), %s"
                                .formatted(
                                        hex(message.get("type"), 4),
                                        message.get("type"),
                                        message.get("role").asString()));
        page.append('.');
        fields(name, message.get("fields"));
        for (JsonNode layout : message.path("layouts")) {
            page.append("\nLayout `").append(layout.get("name").asString()).append("`.");
            fields(null, layout.get("fields"));
        }
    }

    private void fields(String name, JsonNode fields) {
        String first = firstWith.get(fields);
        if (fields.isEmpty()) {
            page.append(" No fields.\n");
        } else if (first != null && fields.size() > 3) {
            page.append(" The same fields as [%s](#%s).\n".formatted(first, first.toLowerCase(Locale.ROOT)));
        } else {
            firstWith.put(fields, name);
            page.append("\n\n| Field | Type | Unit | Meaning |\n| --- | --- | --- | --- |\n");
            rows("", fields);
        }
    }

    private void rows(String prefix, JsonNode fields) {
        for (JsonNode field : fields) {
            String count = field.has("count") || field.has("array")
                    ? "[" + field.path("count").asString("") + "]"
                    : "";
            String path = prefix + field.get("name").asString();
            if (field.has("fields")) {
                rows(path + count + ".", field.get("fields"));
            } else {
                row("`" + path + "`", "`" + field.get("type").asString() + count + "`", unit(field), meaning(field));
            }
        }
    }

    private void row(String... cells) {
        page.append(("| " + String.join(" | ", cells) + " |\n").replaceAll("  +", " "));
    }

    private static String unit(JsonNode field) {
        String unit = (field.has("scale") ? number(field.get("scale").asDouble()) + " " : "")
                + field.path("unit").asString("");
        return field.has("offset")
                ? (unit + " from " + number(field.get("offset").asDouble())).strip()
                : unit;
    }

    private static String number(double value) {
        boolean powerOfTwo = value > 0 && value < 0.1 && value == Math.scalb(1.0, Math.getExponent(value));
        BigDecimal decimal = BigDecimal.valueOf(value).stripTrailingZeros();
        return powerOfTwo
                ? "2^" + Math.getExponent(value)
                : decimal.scale() < 0
                        ? decimal.toPlainString()
                        : decimal.toString().replace('E', 'e');
    }

    private String meaning(JsonNode field) {
        List<String> parts = new ArrayList<>();
        if (field.has("df")) {
            parts.add(field.get("df").asString());
        }
        JsonNode labels = field.path("values");
        if (labels.toString().contains("CFG_")) {
            parts.add("[keys](#ubx-configuration-keys)");
        } else if (labels.size() > MAX_INLINE_LABELS) {
            parts.add("[values](#values-of-%s)"
                    .formatted(longLabels.computeIfAbsent(
                            labels, key -> field.get("name").asString())));
        } else if (!labels.isEmpty()) {
            parts.add(list(labels));
        }
        for (JsonNode bits : field.path("bits")) {
            String range = bits.get("from").equals(bits.get("to"))
                    ? "bit " + bits.get("from")
                    : "bits " + bits.get("from") + "-" + bits.get("to");
            parts.add(range + " `" + bits.get("name").asString() + "`"
                    + (bits.has("values") ? " (" + list(bits.get("values")) + ")" : ""));
        }
        return String.join("; ", parts);
    }

    private static String list(JsonNode labels) {
        return labels.propertyStream()
                .map(label -> label.getKey() + ": " + label.getValue().asString())
                .collect(Collectors.joining(", "));
    }

    private static String hex(JsonNode number, int digits) {
        String text = Long.toHexString(number.asLong()).toUpperCase(Locale.ROOT);
        return "0x" + "0".repeat(digits - text.length()) + text;
    }
}
