package io.gnssbroker.message;

import io.gnssbroker.frame.Protocol;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Parses the bodies of a table's entries, whose notation docs/library.md describes. */
final class Notation {
    private static final String OPENING = "([{<";
    private static final String CLOSING = ")]}>";

    private final Table table;

    Notation(Table table) {
        this.table = table;
    }

    Layout[] layouts(String[] texts) {
        Layout[] layouts = new Layout[texts.length];
        for (int i = 0; i < texts.length; i++) {
            int colon = texts[i].indexOf(':');
            String name = colon < 0 ? "" : texts[i].substring(0, colon).strip();
            layouts[i] = new Layout(name, struct(texts[i].substring(colon + 1)));
        }
        return layouts;
    }

    Struct struct(String body) {
        List<Field> fields = new ArrayList<>();
        addFields(body, fields);
        return new Struct(fields);
    }

    private void addFields(String body, List<Field> fields) {
        for (String item : split(body, ';')) {
            if (item.startsWith("...")) {
                MessageType message = table.find(item.substring(3));
                String part = table.part("struct ".concat(item.substring(3)));
                addFields(
                        part != null || message == null ? part("struct", item.substring(3)) : message.layoutTexts()[0],
                        fields);
            } else {
                List<String> words = split(item, ' ');
                Field.Notes notes = notes(words.subList(2, words.size()));
                for (String name : split(words.get(0), ',')) {
                    fields.add(field(name, words.get(1), notes, fields));
                }
            }
        }
    }

    private Field field(String name, String typeAndCount, Field.Notes notes, List<Field> earlier) {
        int bracket = typeAndCount.endsWith("]") ? typeAndCount.lastIndexOf('[') : typeAndCount.length();
        String type = typeAndCount.substring(0, bracket);
        Count count =
                bracket == typeAndCount.length() ? Count.ONE : count(inside(typeAndCount.substring(bracket)), earlier);
        boolean bigEndian = table.protocol == Protocol.RTCM3;
        String body = type.startsWith("(") ? inside(type) : table.part("struct ".concat(type));
        if (body != null) {
            Struct struct = struct(body);
            return new Field(name, "struct", Kind.STRUCT, struct.width, bigEndian, count, notes, struct);
        }
        int digits = type.equals("utf8") || type.equals("base64") ? type.length() : firstDigit(type);
        Kind kind = switch (type.substring(0, digits)) {
            case "u" -> Kind.UNSIGNED;
            case "s" -> Kind.SIGNED;
            case "m" -> Kind.MAGNITUDE;
            case "f" -> Kind.FLOAT;
            default -> Kind.valueOf(type.substring(0, digits).toUpperCase(Locale.ROOT));
        };
        int width = digits < type.length()
                ? Integer.parseInt(type.substring(digits))
                : kind.isRunOfBytes() || kind == Kind.KEYED ? Byte.SIZE : kind == Kind.IDS ? 0 : 1;
        return new Field(name, type, kind, width, bigEndian, count, notes, null);
    }

    private static int firstDigit(String type) {
        int i = 0;
        while (i < type.length() && !Character.isDigit(type.charAt(i))) {
            i++;
        }
        return i;
    }

    private static Count count(String text, List<Field> earlier) {
        if (text.isEmpty()) {
            return new Count(Count.Rule.REST, text, 0, -1);
        } else if (Character.isDigit(text.charAt(0))) {
            return new Count(Count.Rule.FIXED, text, Integer.parseInt(text), -1);
        } else if (!text.startsWith("#")) {
            return new Count(Count.Rule.VALUE_OF, text, indexOf(text, earlier), -1);
        }
        List<String> masks = split(text.replace("#", ""), '*');
        int second = masks.size() > 1 ? indexOf(masks.get(1), earlier) : -1;
        return new Count(Count.Rule.BITS_OF, text, indexOf(masks.get(0), earlier), second);
    }

    private static int indexOf(String name, List<Field> earlier) {
        for (int i = 0; i < earlier.size(); i++) {
            if (earlier.get(i).name.equals(name)) {
                return i;
            }
        }
        throw new IllegalStateException("no earlier field is named " + name);
    }

    private Field.Notes notes(List<String> words) {
        double scale = 1;
        double offset = 0;
        String df = "";
        List<String> unit = new ArrayList<>();
        Meaning meaning = Meaning.NONE;
        Field.@Nullable Range range = null;
        for (String word : words) {
            String rest = word.substring(1);
            switch (word.charAt(0)) {
                case '*' ->
                    scale = rest.startsWith("2^")
                            ? Math.scalb(1.0, Integer.parseInt(rest.substring(2)))
                            : Double.parseDouble(rest);
                case '+' -> offset = Double.parseDouble(rest);
                case '=' -> {
                    List<String> ends = split(rest, '.');
                    range = new Field.Range(Long.decode(ends.get(0)), Long.decode(ends.get(ends.size() - 1)));
                }
                case '<' -> meaning = labels(inside(word));
                case '{' -> meaning = bits(inside(word));
                default -> {
                    if (word.startsWith("DF")) {
                        df = word;
                    } else {
                        unit.add(word);
                    }
                }
            }
        }
        return new Field.Notes(scale, offset, String.join(" ", unit), df, meaning, range);
    }

    private Meaning labels(String text) {
        if (text.equals(ConfigKeys.NAME)) {
            return ConfigKeys.KNOWN.meaning;
        }
        Map<Long, String> labels = new LinkedHashMap<>();
        for (String item : split(Character.isDigit(text.charAt(0)) ? text : part("enum", text), ',')) {
            List<String> words = split(item, ' ');
            labels.put(Long.decode(words.get(0)), String.join(" ", words.subList(1, words.size())));
        }
        return new Meaning(labels, List.of());
    }

    private Meaning bits(String text) {
        List<Meaning.Bits> bits = new ArrayList<>();
        for (String item : split(Character.isDigit(text.charAt(0)) ? text : part("bits", text), ',')) {
            List<String> words = split(item, ' ');
            List<String> ends = split(words.get(0), '-');
            bits.add(new Meaning.Bits(
                    words.get(1),
                    Integer.parseInt(ends.get(0)),
                    Integer.parseInt(ends.get(ends.size() - 1)),
                    words.size() > 2 ? labels(inside(words.get(2))) : Meaning.NONE));
        }
        return new Meaning(Map.of(), List.copyOf(bits));
    }

    private String part(String kind, String name) {
        String body = table.part(String.join(" ", kind, name));
        if (body == null) {
            throw new IllegalStateException("the " + table.protocol.id() + " table has no " + kind + " " + name);
        }
        return body;
    }

    private static String inside(String bracketed) {
        return bracketed.substring(1, bracketed.length() - 1).strip();
    }

    /** Splits where the separator is outside all brackets, and leaves out empty pieces. */
    private static List<String> split(String text, char separator) {
        List<String> pieces = new ArrayList<>();
        int depth = 0;
        int from = 0;
        for (int i = 0; i <= text.length(); i++) {
            char c = i < text.length() ? text.charAt(i) : separator;
            depth += OPENING.indexOf(c) >= 0 ? 1 : CLOSING.indexOf(c) >= 0 ? -1 : 0;
            if (c == separator && depth == 0) {
                String piece = text.substring(from, i).strip();
                if (!piece.isEmpty()) {
                    pieces.add(piece);
                }
                from = i + 1;
            }
        }
        if (depth != 0) {
            throw new IllegalStateException("unbalanced brackets in: " + text);
        }
        return pieces;
    }
}
