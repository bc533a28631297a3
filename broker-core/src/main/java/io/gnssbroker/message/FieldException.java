package io.gnssbroker.message;

/** A value that a field cannot take. The path to the field is filled in as the exception travels outward. */
final class FieldException extends IllegalArgumentException {
    private static final int MAX_QUOTED = 40;

    private String path = "";

    FieldException(String problem) {
        super(problem);
    }

    static FieldException expected(String what, Object value) {
        return new FieldException("expected " + what + ", not " + quote(value));
    }

    /** Returns a short, printable form of a value that a user supplied. */
    static String quote(Object value) {
        String text = value.toString().replaceAll("\\p{Cc}", "?");
        text = text.length() > MAX_QUOTED ? text.substring(0, MAX_QUOTED) + "..." : text;
        return value instanceof String ? '"' + text + '"' : text;
    }

    FieldException in(String name) {
        path = path.isEmpty() || path.startsWith("[") ? name + path : name + "." + path;
        return this;
    }

    @Override
    public String getMessage() {
        return (path.isEmpty() ? "" : "field " + path + ": ") + super.getMessage();
    }
}
