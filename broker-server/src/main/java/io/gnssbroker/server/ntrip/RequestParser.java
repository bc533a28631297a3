package io.gnssbroker.server.ntrip;

import io.gnssbroker.server.auth.Credentials;
import io.netty.buffer.ByteBuf;
import java.io.ByteArrayOutputStream;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the head of one request to a caster, however it is cut into reads. One thread owns it. */
final class RequestParser {
    private static final int MAX_AGENT = 200;
    private static final Pattern HTTP = Pattern.compile("(GET|POST) +(\\S+)(?: +HTTP/1\\.[01])?");
    private static final Pattern ORIGIN = Pattern.compile("^[a-zA-Z]++://[^/]*+");
    private static final String SOURCE = "SOURCE ";

    /** A request that cannot be served. The message quotes none of it. */
    static final class Malformed extends Exception {
        final int status;

        Malformed(int status, String message) {
            super(message, null, false, false);
            this.status = status;
        }
    }

    private final int maxSize;
    private final ByteArrayOutputStream line = new ByteArrayOutputStream(0);
    private int size;

    private boolean upload;
    private Dialect dialect = Dialect.VERSION_1;
    private @Nullable String mountpoint;
    private @Nullable Credentials credentials;
    private @Nullable String agent;
    private @Nullable String gga;
    private boolean chunked;

    RequestParser(int maxSize) {
        this.maxSize = maxSize;
    }

    /** Returns the dialect as far as it is known. */
    Dialect dialect() {
        return dialect;
    }

    /** Reads from a borrowed buffer. Returns null if more is needed; else what follows the head is left unread. */
    @Nullable
    NtripRequest parse(ByteBuf in) throws Malformed {
        while (in.isReadable()) {
            // Some rovers go on to their GGA with no blank line.
            if (mountpoint != null && line.size() == 0 && in.getByte(in.readerIndex()) == '$') {
                return request(mountpoint);
            }
            byte next = in.readByte();
            if (++size > maxSize) {
                throw new Malformed(431, "the request is too long (limits: request-size)");
            }
            if (next != '\n') {
                append(next);
                continue;
            }
            String text = Credentials.text(line.toByteArray()).strip();
            line.reset();
            if (mountpoint != null && text.isEmpty()) {
                return request(mountpoint);
            } else if (mountpoint != null) {
                header(text);
            } else if (!text.isEmpty()) {
                firstLine(text);
            }
        }
        return null;
    }

    /** TLS or raw corrections sent to this port may never hold a line end, so the first byte tells. */
    private void append(byte next) throws Malformed {
        if (mountpoint == null && line.size() == 0 && "GPS\r".indexOf(next) < 0) {
            throw notNtrip();
        }
        line.write(next);
    }

    private NtripRequest request(String name) {
        return new NtripRequest(upload, dialect, name, credentials, agent, gga, upload && chunked);
    }

    private void firstLine(String text) throws Malformed {
        if (text.startsWith(SOURCE)) {
            source(text.substring(SOURCE.length()));
            return;
        }
        Matcher match = HTTP.matcher(text);
        if (!match.matches()) {
            throw notNtrip();
        }
        upload = match.group(1).equals("POST");
        dialect = upload ? Dialect.VERSION_2 : Dialect.VERSION_1;
        mountpoint = nameIn(match.group(2));
    }

    /** str2str leaves spaces in the password and sends no slash, and some ESP32 bases append an HTTP version. */
    private void source(String rest) {
        String words = rest.endsWith(" HTTP/1.1") || rest.endsWith(" HTTP/1.0")
                ? rest.substring(0, rest.lastIndexOf(' '))
                : rest;
        int space = words.lastIndexOf(' ');
        upload = true;
        dialect = Dialect.SOURCE;
        mountpoint = nameIn(words.substring(space + 1));
        credentials = space > 0 ? new Credentials(null, words.substring(0, space)) : null;
    }

    /** A client that is set up for a proxy sends a whole URL. The filter after a "?" may be ignored. */
    private static String nameIn(String target) {
        int query = target.indexOf('?');
        String path =
                ORIGIN.matcher(query < 0 ? target : target.substring(0, query)).replaceFirst("");
        String name = path.startsWith("/") ? path.substring(1) : path;
        return name.endsWith("/") ? name.substring(0, name.length() - 1) : name;
    }

    private void header(String text) {
        String[] parts = text.split(":", 2);
        String value = parts.length > 1 ? parts[1].strip() : "";
        switch (parts[0].strip().toLowerCase(Locale.ROOT)) {
            case "ntrip-version" -> {
                if (dialect == Dialect.VERSION_1 && value.contains("2.")) {
                    dialect = Dialect.VERSION_2;
                }
            }
            case "authorization" -> {
                if (dialect != Dialect.SOURCE || credentials == null) {
                    credentials = Credentials.ofHeader(value);
                }
            }
            case "user-agent", "source-agent" -> agent = value.substring(0, Math.min(value.length(), MAX_AGENT));
            case "ntrip-gga" -> gga = value;
            case "transfer-encoding" -> chunked = value.toLowerCase(Locale.ROOT).contains("chunked");
            default -> {}
        }
    }

    private static Malformed notNtrip() {
        return new Malformed(400, "this is not an NTRIP request");
    }
}
