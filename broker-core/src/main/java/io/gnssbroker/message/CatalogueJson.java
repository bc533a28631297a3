package io.gnssbroker.message;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Lists the tables as JSON, in the form that docs/json.md describes. */
final class CatalogueJson {
    static final List<Protocol> PROTOCOLS =
            List.of(Protocol.SBP, Protocol.UBX, Protocol.NMEA, Protocol.RTCM3, Protocol.NE);

    private CatalogueJson() {}

    static byte[] write() {
        JsonBytes out = new JsonBytes();
        int start = out.add(JsonBytes.ascii("{\"messages\":")).size;
        for (Protocol protocol : PROTOCOLS) {
            for (MessageType type : Table.of(protocol).messages) {
                out.add(',').tree(message(type));
            }
        }
        out.enclose(start, '[', ']');
        List<Object> keys = new ArrayList<>();
        for (Field key : ConfigKeys.KNOWN.struct.fields) {
            Map<String, Object> entry = field(key, false);
            entry.put("key", Catalogue.configKey(key.name));
            keys.add(entry);
        }
        out.add(JsonBytes.ascii(",\"ubx_config_keys\":")).tree(keys).add('}');
        return Arrays.copyOf(out.bytes, out.size);
    }

    private static Map<String, Object> message(MessageType type) {
        Protocol protocol = type.table.protocol;
        Map<String, Object> entry = new LinkedHashMap<>();
        entry.put("protocol", protocol.id());
        entry.put("type", type.type == Frame.NONE ? type.name : type.type);
        entry.put("name", type.name);
        putIfAny(entry, "title", type.title);
        entry.put("role", type.role.name().toLowerCase(Locale.ROOT));
        entry.put("dangerous", Catalogue.isDangerous(protocol, type.type));
        // Not kept: a daemon that only ever hears one protocol should not hold every layout of the others.
        Layout[] layouts = new Notation(type.table).layouts(type.layoutTexts());
        boolean nmea = protocol == Protocol.NMEA;
        entry.put("fields", fields(layouts[0].struct(), nmea));
        List<Object> others = new ArrayList<>();
        for (int i = 1; i < layouts.length; i++) {
            Map<String, Object> layout = new LinkedHashMap<>();
            layout.put("name", layouts[i].name());
            layout.put("fields", fields(layouts[i].struct(), nmea));
            others.add(layout);
        }
        if (!others.isEmpty()) {
            entry.put("layouts", others);
        }
        return entry;
    }

    private static List<Object> fields(Struct struct, boolean nmea) {
        List<Object> fields = new ArrayList<>();
        for (Field field : struct.fields) {
            if (nmea && field.kind == Kind.STRUCT) {
                Arrays.stream(field.struct().fields).forEach(member -> fields.add(field(member, true)));
            } else {
                fields.add(field(field, false));
            }
        }
        return fields;
    }

    private static Map<String, Object> field(Field field, boolean inRepeatedGroup) {
        Map<String, Object> entry = new LinkedHashMap<>();
        entry.put("name", field.name);
        entry.put("type", field.kind == Kind.INT ? "int" : field.type);
        if (field.repeats || inRepeatedGroup) {
            entry.put("array", true);
        }
        if (field.count.rule() == Count.Rule.FIXED) {
            entry.put("count", field.count.first());
        } else if (field.kind != Kind.KEYED) {
            putIfAny(entry, "count", field.count.text());
        }
        Field.Notes notes = field.notes;
        if (notes.scale() != 1) {
            entry.put("scale", notes.scale());
        }
        if (notes.offset() != 0) {
            entry.put("offset", notes.offset());
        }
        putIfAny(entry, "unit", notes.unit());
        putIfAny(entry, "df", notes.df());
        putMeaning(entry, notes.meaning());
        if (field.kind == Kind.STRUCT) {
            entry.put("fields", fields(field.struct(), false));
        }
        return entry;
    }

    private static void putMeaning(Map<String, Object> entry, Meaning meaning) {
        if (!meaning.labels().isEmpty()) {
            entry.put("values", meaning.labels());
        }
        List<Object> ranges = new ArrayList<>();
        for (Meaning.Bits bits : meaning.bits()) {
            Map<String, Object> range = new LinkedHashMap<>();
            range.put("name", bits.name());
            range.put("from", bits.from());
            range.put("to", bits.to());
            putMeaning(range, bits.meaning());
            ranges.add(range);
        }
        if (!ranges.isEmpty()) {
            entry.put("bits", ranges);
        }
    }

    private static void putIfAny(Map<String, Object> entry, String key, String text) {
        if (!text.isEmpty()) {
            entry.put(key, text);
        }
    }
}
