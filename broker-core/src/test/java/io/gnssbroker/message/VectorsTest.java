package io.gnssbroker.message;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Compares our JSON with the values that libsbp, pyubx2, pynmeagps and pyrtcm read from the same frames. */
class VectorsTest {
    private final List<String> differences = new ArrayList<>();

    @Test
    void sbpAgreesWithLibsbp() {
        assertThat(check("sbp", (theirs, ours) -> {
                    same(theirs.get("name"), ours.get("name"), "name");
                    same(
                            theirs.get("fields"),
                            ours.path("fields"),
                            ours.get("name").asString());
                    if (theirs.get("fields").size() != ours.path("fields").size()) {
                        differences.add("other names in " + ours);
                    }
                }))
                .isEqualTo(387);
    }

    @Test
    void theFlatFormHasTheNumbersOfLibsbp() {
        for (JsonNode vector : Json.vectors("sbp")) {
            Frame frame = Json.frame(vector.get("hex").asString());
            JsonNode flat =
                    Json.MAPPER.readTree(new JsonWriter().writeFlat(frame).drain());
            assertThat(flat.propertyNames()).startsWith("preamble", "msg_type", "sender", "length", "payload", "crc");
            vector.get("fields")
                    .properties()
                    .forEach(field -> assertThat(flat.get(field.getKey())).isEqualTo(field.getValue()));
            assertThat(Json.READER.read(flat.toString()).bytes()).isEqualTo(frame.bytes());
        }
    }

    @Test
    void ubxAgreesWithPyubx2() {
        assertThat(check("ubx", (theirs, ours) -> {
                    same(theirs.get("name"), ours.get("name"), "name");
                    same(
                            theirs.get("fields"),
                            ours.path("fields"),
                            ours.get("name").asString());
                }))
                .isEqualTo(139);
    }

    @Test
    void nmeaAgreesWithPynmeagps() {
        assertThat(check(
                        "nmea",
                        (theirs, ours) -> theirs.get("fields").properties().forEach(field -> {
                            String[] name = field.getKey().split("_", -1);
                            JsonNode value = ours.path("fields").path(name[0]);
                            value = name.length > 1 ? value.path(Integer.parseInt(name[1]) - 1) : value;
                            boolean empty = field.getValue().equals(Json.parse("''"));
                            same(
                                    empty ? Json.parse("null") : field.getValue(),
                                    value,
                                    ours.get("sentence") + field.getKey());
                        })))
                .isGreaterThan(40);
    }

    @Test
    void rtcmAgreesWithPyrtcm() {
        Set<String> derived = Set.of("DF002", "NSat", "NSig", "NCell", "PRN", "CELLPRN", "CELLSIG");
        assertThat(check("rtcm3", (theirs, ours) -> {
                    Map<String, JsonNode> byDf = new HashMap<>();
                    Layout layout = Catalogue.find(
                                    Protocol.RTCM3, ours.get("type").asInt())
                            .layouts()[0];
                    flatten(layout.struct(), ours.get("fields"), "", byDf);
                    theirs.get("fields").properties().forEach(field -> {
                        String key = field.getKey().replace("ExtSatInfo", "DF419");
                        if (key.matches("DF42[3-6]")) {
                            int before = ours.at("/fields/mask").asInt() >> (427 - Integer.parseInt(key.substring(2)));
                            same(field.getValue(), ours.at("/fields/biases/" + Integer.bitCount(before)), key);
                        } else if (key.startsWith("DF422_")) {
                            int bit = ours.at("/fields/mask").asInt() >> ('4' - key.charAt(6)) & 1;
                            same(field.getValue(), Json.MAPPER.valueToTree(bit), key);
                        } else if (key.startsWith("DF001_")) {
                            same(field.getValue(), ours.at("/fields/reserved"), key);
                        } else if (!derived.contains(key.split("_", -1)[0])) {
                            same(field.getValue(), byDf.getOrDefault(key, Json.parse("null")), ours.get("name") + key);
                        }
                    });
                }))
                .isGreaterThan(120);
    }

    /** Names each value as pyrtcm does: the data field, then a number for each repeat that it lies in. */
    private static void flatten(Struct struct, JsonNode values, String suffix, Map<String, JsonNode> byDf) {
        for (Field field : struct.fields) {
            JsonNode value = values.get(field.name);
            byDf.put(field.notes.df() + suffix, value);
            int length = value.isArray()
                    ? value.size()
                    : field.kind == Kind.TEXT ? value.asString().length() : 0;
            for (int i = 0; i < length; i++) {
                String next = suffix + "_%02d".formatted(i + 1);
                if (field.kind == Kind.STRUCT) {
                    flatten(field.struct(), value.get(i), next, byDf);
                } else {
                    byDf.put(
                            field.notes.df() + next,
                            value.isArray()
                                    ? value.get(i)
                                    : Json.MAPPER.valueToTree(value.asString().substring(i, i + 1)));
                }
            }
        }
    }

    /** Returns how many vectors are of a message in our tables. Every vector must encode back. */
    private int check(String protocol, BiConsumer<JsonNode, JsonNode> compare) {
        int known = 0;
        for (JsonNode vector : Json.vectors(protocol)) {
            Frame frame = Json.frame(vector.get("hex").asString());
            JsonNode ours = Json.tree(frame);
            assertThat(Json.READER.read(Json.text(frame)).bytes()).isEqualTo(frame.bytes());
            if (Table.of(frame.protocol()).find(ours.get("name").asString()) != null) {
                compare.accept(vector, ours);
                known++;
            }
        }
        assertThat(differences).isEmpty();
        return known;
    }

    private void same(JsonNode theirs, JsonNode ours, String path) {
        if (theirs.isObject()) {
            theirs.properties()
                    .forEach(field -> same(field.getValue(), ours.path(field.getKey()), path + "." + field.getKey()));
        } else if (theirs.isArray() && ours.isArray() && theirs.size() == ours.size()) {
            for (int i = 0; i < theirs.size(); i++) {
                same(theirs.get(i), ours.get(i), path + "[" + i + "]");
            }
        } else if (!(theirs.isNumber() ? sameNumber(theirs, ours) : theirs.equals(ours))) {
            differences.add(path + ": " + theirs + " but ours is " + ours);
        }
    }

    private static boolean sameNumber(JsonNode theirs, JsonNode ours) {
        return ours.isString()
                ? theirs.isIntegralNumber() && new BigDecimal(ours.asString()).compareTo(theirs.decimalValue()) == 0
                : ours.isNumber() && ours.decimalValue().compareTo(theirs.decimalValue()) == 0;
    }
}
