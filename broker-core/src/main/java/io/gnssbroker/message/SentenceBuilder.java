package io.gnssbroker.message;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes one NMEA sentence from typed fields. */
final class SentenceBuilder {
    private static final Pattern TIME = Pattern.compile("([01]\\d|2[0-3]):([0-5]\\d):([0-5]\\d|60)(?:\\.(\\d+))?");
    private static final Pattern DATE = Pattern.compile("\\d\\d(\\d\\d)-(0[1-9]|1[0-2])-(0[1-9]|[12]\\d|3[01])");

    /** Minutes have five decimals, or up to eight where the position needs them. */
    private static final long MINUTE_UNITS = 100_000_000L;

    private final Map<?, ?> fields;
    private final Set<String> names = new HashSet<>();
    private final List<String> values = new ArrayList<>();

    /** How many of the values reach up to the last field that was given. */
    private int given;

    /** The value that the latest latitude or longitude needs after it. */
    private @Nullable String hemisphere;

    private SentenceBuilder(Map<?, ?> fields) {
        this.fields = fields;
    }

    static Frame build(String talker, MessageType type, Map<?, ?> fields) {
        SentenceBuilder builder = new SentenceBuilder(fields);
        for (Field field : layout(type, fields).struct().fields) {
            builder.add(field);
        }
        for (Object name : fields.keySet()) {
            if (!builder.names.contains(String.valueOf(name))) {
                throw new FieldException("there is no field " + FieldException.quote(name) + " in " + type.name);
            }
        }
        if (talker.length() != (type.name.startsWith("P") ? 0 : 2)) {
            throw new IllegalArgumentException("a talker is two letters, and a proprietary sentence has none");
        }
        return join(talker + type.name, builder.values.subList(0, builder.given));
    }

    /** Builds any sentence from the text of its values. */
    static Frame build(String address, List<?> values) {
        return join(
                address,
                values.stream()
                        .map(value -> value == null ? "" : word(value, false))
                        .toList());
    }

    private static Frame join(String address, List<String> values) {
        return Frames.nmea(values.isEmpty() ? address : address + "," + String.join(",", values));
    }

    private static Layout layout(MessageType type, Map<?, ?> fields) {
        Layout[] layouts = type.layouts();
        if (layouts.length == 1 || fields.size() == 1) {
            return layouts[layouts.length - 1];
        }
        String selector = layouts[0].struct().fields[0].name;
        for (Layout layout : layouts) {
            Field.Range range = layout.struct().fields[0].notes.range();
            if (range != null && String.valueOf(fields.get(selector)).matches("0*" + range.min())) {
                return layout;
            }
        }
        throw new FieldException("it names no layout of " + type.name + "; give values in place of fields")
                .in(selector);
    }

    private void add(Field field) {
        if (!field.repeats) {
            add(field, fields.get(field.name), fields.containsKey(field.name));
            return;
        }
        Field[] members = field.kind == Kind.STRUCT ? field.struct().fields : new Field[] {field};
        List<List<?>> columns = new ArrayList<>();
        int rows = field.count.first();
        for (Field member : members) {
            List<?> column = column(member, field.count.isFixed() ? rows : Integer.MAX_VALUE);
            columns.add(column);
            rows = Math.max(rows, column.size());
        }
        for (int row = 0; row < rows; row++) {
            for (int i = 0; i < members.length; i++) {
                boolean present = row < columns.get(i).size();
                add(members[i], present ? columns.get(i).get(row) : null, present || field.kind == Kind.STRUCT);
            }
        }
    }

    private List<?> column(Field field, int max) {
        names.add(field.name);
        Object value = fields.get(field.name);
        try {
            List<?> column = value == null ? List.of() : Values.list(field.kind, value);
            if (column.size() > max) {
                throw new FieldException("its length is " + column.size() + ", and the limit is " + max);
            }
            return column;
        } catch (FieldException e) {
            throw e.in(field.name);
        }
    }

    private void add(Field field, @Nullable Object value, boolean present) {
        names.add(field.name);
        String implied = hemisphere;
        hemisphere = null;
        try {
            if (implied != null && value != null && !implied.isEmpty() && !implied.equals(value)) {
                throw new FieldException("it disagrees with the sign of the degrees before it, which means " + implied);
            }
            values.add(
                    implied != null && !implied.isEmpty()
                            ? implied
                            : value == null || value.equals("") ? "" : format(field, value));
        } catch (FieldException e) {
            throw e.in(field.name);
        }
        given = present || implied != null ? values.size() : given;
    }

    private String format(Field field, Object value) {
        return switch (field.kind) {
            case INT -> {
                // Some receivers put decimals where the standard has a whole number.
                String digits = decimal(value);
                yield digits.startsWith("-") ? digits : "0".repeat(Math.max(0, field.width - digits.length())) + digits;
            }
            case DEC -> decimal(value);
            case TIME -> {
                Matcher time = match(
                        TIME,
                        value instanceof LocalTime local ? DateTimeFormatter.ISO_LOCAL_TIME.format(local) : value,
                        "a time such as 09:27:25.5");
                String fraction = time.group(4) == null ? "" : time.group(4).replaceFirst("0+$", "");
                yield time.group(1) + time.group(2) + time.group(3) + "." + fraction
                        + "0".repeat(Math.max(0, 2 - fraction.length()));
            }
            case DATE -> {
                Matcher date = match(DATE, value, "a date such as 2026-01-05");
                yield date.group(3) + date.group(2) + date.group(1);
            }
            case LAT -> angle(value, 90, "%02d%02d.%08d", "N", "S");
            case LON -> angle(value, 180, "%03d%02d.%08d", "E", "W");
            default ->
                field.notes.range() != null && value instanceof Number
                        ? String.format(Locale.ROOT, "%02d", Values.integer(value))
                        : word(value, field.kind == Kind.PROSE);
        };
    }

    private String angle(Object value, int limit, String format, String positive, String negative) {
        double degrees = Values.decimal(value);
        if (Double.isNaN(degrees) || Math.abs(degrees) > limit) {
            throw new FieldException(degrees + " is outside -" + limit + " to " + limit);
        }
        long units = Math.round(Math.abs(degrees) * 60 * MINUTE_UNITS);
        // Zero lies in both hemispheres.
        boolean free = degrees == 0 && fields.get(positive + negative) != null;
        hemisphere = free ? "" : degrees < 0 ? negative : positive;
        long minutes = units / MINUTE_UNITS;
        return String.format(Locale.ROOT, format, minutes / 60, minutes % 60, units % MINUTE_UNITS)
                .replaceFirst("0{1,3}$", "");
    }

    private static String decimal(Object value) {
        double number = Values.decimal(value);
        if (!Double.isFinite(number)) {
            throw FieldException.expected("a finite number", value);
        }
        BigDecimal decimal = new BigDecimal(value.toString());
        return decimal.setScale(10, RoundingMode.HALF_EVEN).stripTrailingZeros().toPlainString();
    }

    private static Matcher match(Pattern pattern, Object value, String what) {
        Matcher matcher = pattern.matcher(value.toString());
        if (!matcher.matches()) {
            throw FieldException.expected(what, value);
        }
        return matcher;
    }

    private static String word(Object value, boolean commas) {
        String text = value.toString();
        if (!(value instanceof String || value instanceof Number)
                || text.chars().anyMatch(c -> c < ' ' || c > '~' || c == '$' || c == '*' || (c == ',' && !commas))) {
            throw FieldException.expected(
                    commas ? "printable ASCII without $ and *" : "printable ASCII without $, * and commas", value);
        }
        return text;
    }
}
