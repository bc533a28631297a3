package io.gnssbroker.message;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import java.util.List;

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

    String body() {
        return polled ? body + "| poll:" : body;
    }
}
