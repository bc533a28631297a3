package io.gnssbroker.server.ntrip;

import java.io.IOException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A caster's answer that is not a stream. The message is the broker's reading of it. */
final class Rejection extends IOException {
    private static final Pattern STATUS = Pattern.compile("(?:HTTP/\\S+|ICY) +([0-9]{3})");

    /** What the answer comes to, with its finding's code. */
    enum Reason {
        LOGIN("login-refused", "Check 'user' and 'password'."),
        UNKNOWN("mountpoint-unknown", "Check the name, whose case matters, and that its base is online."),
        BUSY("mountpoint-busy", "Check the name, and that no other base uploads to it."),
        OTHER("unreachable", "Check that this is a caster, and which 'ntrip-version' it speaks.");

        final String code;
        final String advice;

        Reason(String code, String advice) {
            this.code = code;
            this.advice = advice;
        }
    }

    final Reason reason;

    /** The caster's first line, which is untrusted; empty if it said nothing. */
    final String answer;

    Rejection(Reason reason, String message, String answer) {
        super(message);
        this.reason = reason;
        this.answer = answer;
    }

    static Rejection table(String answer) {
        return new Rejection(Reason.UNKNOWN, "mountpoint not in its table", answer);
    }

    /** Reads a first line that is no success: a status, one of version 1's errors, or any text. */
    static Rejection of(String line) {
        Matcher status = STATUS.matcher(line);
        String text = line.toLowerCase(Locale.ROOT);
        if (status.lookingAt()) {
            return ofStatus(Integer.parseInt(status.group(1)), line);
        } else if (text.startsWith("sourcetable") || text.matches("(str|cas|net);.*|endsourcetable")) {
            return table(line);
        } else if (text.contains("password")) {
            return new Rejection(Reason.LOGIN, "wrong password", line);
        } else if (text.contains("taken") || text.contains("in use") || text.contains("already")) {
            return new Rejection(Reason.BUSY, "mountpoint taken or invalid", line);
        } else if (text.contains("mount")) {
            return table(line);
        }
        return new Rejection(Reason.OTHER, line.isEmpty() ? "it hung up with no answer" : "no NTRIP answer", line);
    }

    private static Rejection ofStatus(int status, String line) {
        return switch (status) {
            case 401 -> new Rejection(Reason.LOGIN, "401: wrong password", line);
            case 403 -> new Rejection(Reason.LOGIN, "403: this user or address is not allowed", line);
            case 429 -> new Rejection(Reason.LOGIN, "429: too many attempts", line);
            case 404 -> new Rejection(Reason.UNKNOWN, "404: mountpoint not in its table", line);
            case 409 -> new Rejection(Reason.BUSY, "409: mountpoint taken", line);
            case 503 -> new Rejection(Reason.OTHER, "503: it is full or out of service", line);
            default -> new Rejection(Reason.OTHER, status + ": no stream", line);
        };
    }
}
