package io.gnssbroker.message;

import org.jspecify.annotations.Nullable;

/** Writes the fields of NMEA sentences as JSON. Numbers are copied digit by digit, never parsed. One thread owns it. */
final class SentenceJson {
    private static final byte[] VALUES = JsonBytes.ascii(",\"values\":");

    private final JsonBytes out;

    /** The first field of the current sentence that is not of its type. */
    private @Nullable Field unreadable;

    SentenceJson(JsonBytes out) {
        this.out = out;
    }

    /** Writes the member {@code fields} or, for an unknown sentence, {@code values}. */
    void content(Sentence sentence) {
        if (sentence.layout == null) {
            int start = out.add(VALUES).size;
            for (int i = 0; i < sentence.size; i++) {
                out.add(',').string(sentence.text, sentence.commaBefore(i) + 1, sentence.commaBefore(i + 1), false);
            }
            out.enclose(start, '[', ']');
            return;
        }
        unreadable = null;
        int start = out.add(FieldsJson.FIELDS).size;
        fields(sentence, sentence.layout.struct());
        out.enclose(start, '{', '}');
        if (unreadable != null) {
            out.add(FieldsJson.ERROR).string("field " + unreadable.name + " is unreadable");
        }
    }

    private void fields(Sentence sentence, Struct struct) {
        int index = 0;
        for (Field field : struct.fields) {
            if (field.kind == Kind.STRUCT) {
                Field[] members = field.struct().fields;
                for (int i = 0; i < members.length; i++) {
                    list(sentence, members[i], index + i, members.length, sentence.repeats(field, index));
                }
            } else if (index >= sentence.size) {
                return;
            } else if (field.repeats) {
                list(sentence, field, index, 1, sentence.repeats(field, index));
            } else {
                out.add(field.jsonKey);
                value(sentence, field, index);
            }
            index = field.repeats ? sentence.after(field, index) : index + 1;
        }
    }

    private void list(Sentence sentence, Field field, int first, int stride, int count) {
        int start = out.add(field.jsonKey).size;
        for (int i = 0; i < count; i++) {
            out.add(',');
            value(sentence, field, first + i * stride);
        }
        out.enclose(start, '[', ']');
    }

    private void value(Sentence sentence, Field field, int index) {
        if (sentence.isEmpty(index)) {
            out.addNull();
            return;
        }
        boolean written = switch (field.kind) {
            case INT, DEC -> number(sentence, sentence.from(index), sentence.to(index));
            case TIME -> time(sentence.time(index));
            case DATE -> date(sentence.date(index));
            case LAT, LON -> angle(sentence.angle(field.kind, index));
            case TEXT -> text(sentence, sentence.commaBefore(index) + 1, sentence.commaBefore(index + 1));
            case PROSE -> text(sentence, sentence.commaBefore(index) + 1, sentence.text.length);
            default -> text(sentence, sentence.from(index), sentence.to(index));
        };
        if (!written) {
            out.addNull();
            unreadable = unreadable == null ? field : unreadable;
        }
    }

    private boolean text(Sentence sentence, int from, int to) {
        out.string(sentence.text, from, to, false);
        return true;
    }

    /** JSON allows no plus, no leading zero, and no point without digits on both sides. */
    private boolean number(Sentence sentence, int from, int to) {
        byte[] text = sentence.text;
        if (!sentence.isDecimal(from, to)) {
            return false;
        }
        if (text[from] == '-') {
            out.add('-');
        }
        from += text[from] == '-' || text[from] == '+' ? 1 : 0;
        to -= text[to - 1] == '.' ? 1 : 0;
        while (from + 1 < to && text[from] == '0' && text[from + 1] != '.') {
            from++;
        }
        if (text[from] == '.') {
            out.add('0');
        }
        out.add(text, from, to);
        return true;
    }

    private boolean time(long time) {
        if (time == Sentence.UNREADABLE) {
            return false;
        }
        long hhmmss = time / 1_000_000;
        out.add('"')
                .digits(hhmmss / 10_000, 2)
                .add(':')
                .digits(hhmmss / 100, 2)
                .add(':')
                .digits(hhmmss, 2);
        if (time % 1_000_000 != 0) {
            out.add('.').digits(time, 6);
        }
        out.add('"');
        return true;
    }

    private boolean date(long date) {
        if (date == Sentence.UNREADABLE) {
            return false;
        }
        out.add('"')
                .digits(date / 10_000, 4)
                .add('-')
                .digits(date / 100, 2)
                .add('-')
                .digits(date, 2)
                .add('"');
        return true;
    }

    private boolean angle(long angle) {
        if (angle == Sentence.UNREADABLE) {
            return false;
        } else if (angle < 0) {
            out.add('-');
        }
        out.number(Math.abs(angle) / Sentence.ANGLE_UNITS).add('.').digits(Math.abs(angle), 10);
        while (out.bytes[out.size - 1] == '0' && out.bytes[out.size - 2] != '.') {
            out.size--;
        }
        return true;
    }
}
