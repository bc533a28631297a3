package io.gnssbroker.message;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One message of a table. Its heading is read at once and its layouts when first needed. Thread-safe. */
final class MessageType {
    final Table table;
    final int type;

    /** The name, which for RTCM is the number. */
    final String name;

    final String title;
    final Role role;
    final boolean dangerous;
    final boolean secrets;
    private final boolean polled;
    private final String body;

    /** Threads that race to parse the layouts get equal ones. */
    private volatile Layout @Nullable [] layouts;

    private volatile byte @Nullable [] jsonTypeAndName;

    MessageType(Table table, List<String> heading, String title, String body) {
        this.table = table;
        this.title = title;
        this.body = body;
        type = table.protocol == Protocol.NMEA ? Frame.NONE : Integer.decode(heading.get(0));
        name = heading.get(heading.get(0).startsWith("0x") ? 1 : 0);
        role = table.protocol == Protocol.RTCM3 || heading.contains("correction")
                ? Role.CORRECTION
                : heading.contains("command") ? Role.COMMAND : Role.REPORT;
        dangerous = heading.contains("dangerous");
        secrets = heading.contains("secrets");
        polled = heading.contains("polled");
    }

    /** Returns the text of each layout; all but the first start with a name and a colon. */
    String[] layoutTexts() {
        return (polled ? body + "| poll:" : body).split("\\|", -1);
    }

    /** Returns the layouts, the current one first. The caller must not change the array. */
    Layout[] layouts() {
        Layout[] parsed = layouts;
        if (parsed == null) {
            parsed = new Notation(table).layouts(layoutTexts());
            layouts = parsed;
        }
        return parsed;
    }

    /** Returns the JSON members {@code type} and {@code name}, each after a comma. */
    byte[] jsonTypeAndName() {
        byte[] json = jsonTypeAndName;
        if (json == null) {
            json = JsonBytes.ascii(",\"type\":" + type + ",\"name\":\"" + name + '"');
            jsonTypeAndName = json;
        }
        return json;
    }

    /** Returns the bit of the payload at which the fields start. */
    int firstBit() {
        return table.protocol == Protocol.RTCM3 ? Wire.RTCM_NUMBER_BITS : 0;
    }

    /**
     * Reads a payload with the first layout that uses it up, those of the given SBP version first. Failing that, the
     * current layout may leave bytes over. Returns null if the payload is too short even for that.
     *
     * @param data the payload, followed by {@link Wire#SLACK} more bytes
     */
    @Nullable
    Message read(byte[] data, int length, SbpVersion version) {
        Layout[] all = layouts();
        int end = 8 * length;
        if (all.length > 1) {
            for (int pass = version == SbpVersion.CURRENT && length > 0 ? 1 : 0; pass < 2; pass++) {
                for (Layout layout : all) {
                    boolean first = layout.belongsTo(version) || (length == 0 && layout.struct().fields.length == 0);
                    int[] spans = pass == 1 || first ? layout.struct().locate(data, firstBit(), end) : null;
                    if (spans != null && end - firstBit() - Struct.size(spans) < 8) {
                        return new Message(this, layout, data, length, spans);
                    }
                }
            }
        }
        int[] spans = all[0].struct().locate(data, firstBit(), end);
        return spans == null ? null : new Message(this, all[0], data, length, spans);
    }
}
