package io.gnssbroker.server.ntrip;

import io.gnssbroker.server.status.Status;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.DateFormatter;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.nio.charset.StandardCharsets;
import java.util.Date;

/** The form in which a caster's client expects to be answered. The caller releases the buffers. */
enum Dialect {
    /** A {@code GET} with no {@code Ntrip-Version}, whatever its HTTP version. */
    VERSION_1,
    /** A version 1 upload. */
    SOURCE,
    VERSION_2;

    /** BKG's caster refuses agents that do not begin with this word. */
    static final String AGENT = "NTRIP gnss-broker/" + Status.version();

    /**
     * str2str passes on as data whatever follows the ICY line, so that has no headers. Streams are never chunked, as
     * Mission Planner and others ask for version 2 and cannot remove chunks.
     */
    ByteBuf accept() {
        return bytes(
                this != VERSION_2
                        ? "ICY 200 OK\r\n\r\n"
                        : head(HttpResponseStatus.OK)
                                + "Cache-Control: no-store, no-cache, max-age=0\r\nPragma: no-cache\r\n"
                                + "Content-Type: gnss/data\r\n\r\n");
    }

    /** Returns what comes before a sourcetable of this many bytes. */
    ByteBuf table(int length) {
        return bytes((this == VERSION_2
                        ? head(HttpResponseStatus.OK) + "Content-Type: gnss/sourcetable\r\n"
                        : "SOURCETABLE 200 OK\r\n" + common() + "Content-Type: text/plain\r\n")
                + "Content-Length: " + length + "\r\n\r\n");
    }

    /** The mountpoint and the reason must be plain ASCII. */
    ByteBuf refuse(int status, String mountpoint, String reason) {
        if (this == SOURCE && status == 401) {
            return bytes("ERROR - Bad Password\r\n");
        }
        if (this == SOURCE && (status == 404 || status == 409)) {
            return bytes("ERROR - Mount Point Taken or Invalid\r\n");
        }
        return bytes(head(HttpResponseStatus.valueOf(status))
                + (status == 401 ? "WWW-Authenticate: Basic realm=\"/" + mountpoint + "\"\r\n" : "")
                + "Content-Type: text/plain\r\nContent-Length: " + (reason.length() + 2) + "\r\n\r\n"
                + reason + "\r\n");
    }

    private String head(HttpResponseStatus status) {
        return this == VERSION_2
                ? "HTTP/1.1 " + status + "\r\nNtrip-Version: Ntrip/2.0\r\n" + common()
                : "HTTP/1.0 " + status + "\r\n" + common();
    }

    @SuppressWarnings("JavaUtilDate") // Netty's formatter takes nothing else.
    private static String common() {
        return "Server: " + AGENT + "\r\nDate: " + DateFormatter.format(new Date()) + "\r\nConnection: close\r\n";
    }

    private static ByteBuf bytes(String text) {
        return Unpooled.wrappedBuffer(text.getBytes(StandardCharsets.US_ASCII));
    }
}
