package io.gnssbroker.message;

import io.gnssbroker.frame.Protocol;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Writes the fields of binary messages as JSON, straight from their payloads. One thread owns it. */
final class FieldsJson {
    static final byte[] NAME = JsonBytes.ascii(",\"name\":");
    static final byte[] FIELDS = JsonBytes.ascii(",\"fields\":");
    static final byte[] PAYLOAD = JsonBytes.ascii(",\"payload\":");
    static final byte[] ERROR = JsonBytes.ascii(",\"error\":");
    private static final byte[] LAYOUT = JsonBytes.ascii(",\"layout\":");
    private static final byte[] PADDING = JsonBytes.ascii(",\"padding\":");
    private static final byte[] EXTRA = JsonBytes.ascii(",\"extra\":");
    private static final byte[] NEGATIVE_ZERO = JsonBytes.ascii("-0.0");

    private final JsonBytes out;

    /** Whether 64-bit integers are strings, which a browser reads without rounding. */
    private final boolean quoteLongs;

    FieldsJson(JsonBytes out, boolean quoteLongs) {
        this.out = out;
        this.quoteLongs = quoteLongs;
    }

    /** Writes the members that hold a payload: {@code fields} and what goes with it, {@code payload}, or both. */
    void content(@Nullable MessageType type, byte[] data, int length, SbpVersion version, boolean withPayload) {
        Message message = type == null ? null : type.read(data, length, version);
        if (message != null) {
            if (!message.layout().isEmpty()) {
                out.add(LAYOUT).string(message.layout());
            }
            int start = out.add(FIELDS).size;
            members(message.struct, data, message.start, message.spans);
            out.enclose(start, '{', '}');
            if (message.padding() != 0) {
                out.add(PADDING).number(message.padding());
            }
            if (message.extraStart() < length) {
                out.add(EXTRA).base64(data, message.extraStart(), length);
            }
        } else if (type != null) {
            out.add(ERROR).string("no layout of " + type.name + " fits this payload of " + length + " bytes");
        }
        if (message == null || withPayload) {
            out.add(PAYLOAD).base64(data, 0, length);
        }
    }

    /** Writes each field with a comma before it. */
    void members(Struct struct, byte[] data, int start, int[] spans) {
        for (JsonStep step : struct.jsonSteps()) {
            out.add(step.text());
            Field field = step.field();
            if (field == null) {
                return;
            }
            int at = start + Struct.offset(spans, step.index()) + step.offset();
            if (step.isPlainInteger()) {
                out.number(field.integer(data, at));
            } else if (field.repeats && field.kind != Kind.IDS) {
                int count = field.count.isFixed() ? field.count.first() : Struct.count(spans, step.index());
                repeated(field, data, at, count);
            } else if (field.kind.isRunOfBytes() && field.count.rule() == Count.Rule.FIXED) {
                out.string(data, at / 8, at / 8 + field.count.first(), false);
            } else if (field.count.rule() == Count.Rule.ONE && field.kind != Kind.TEXTZ) {
                number(field, data, at);
            } else {
                special(struct, step.index(), data, start, spans);
            }
        }
    }

    private void repeated(Field field, byte[] data, int at, int count) {
        int list = out.size;
        for (int i = 0; i < count; i++) {
            out.add(',');
            if (field.kind == Kind.STRUCT) {
                int[] spans = field.struct().locateAgain(data, at);
                int start = out.size;
                members(field.struct(), data, at, spans);
                out.enclose(start, '{', '}');
                at += Struct.size(spans);
            } else {
                number(field, data, at);
                at += field.width;
            }
        }
        out.enclose(list, '[', ']');
    }

    private void number(Field field, byte[] data, int at) {
        if (field.kind == Kind.FLOAT) {
            decimal(field, data, at);
        } else if (field.width == Long.SIZE) {
            wide(field.integer(data, at), field.kind == Kind.SIGNED);
        } else if (field.kind == Kind.MAGNITUDE && field.bits(data, at) == field.signBit()) {
            out.add(NEGATIVE_ZERO);
        } else {
            out.number(field.integer(data, at));
        }
    }

    private void decimal(Field field, byte[] data, int at) {
        double value = field.number(data, at);
        long usualNan =
                field.width == Float.SIZE ? Float.floatToIntBits(Float.NaN) : Double.doubleToLongBits(Double.NaN);
        if (Double.isNaN(value) && field.bits(data, at) != usualNan) {
            out.string(Values.ODD_NAN + Long.toHexString(field.bits(data, at)) + ")");
        } else {
            out.decimal(value);
        }
    }

    private void wide(long value, boolean signed) {
        if (quoteLongs) {
            out.add('"');
        }
        if (signed) {
            out.number(value);
        } else {
            out.unsigned(value);
        }
        if (quoteLongs) {
            out.add('"');
        }
    }

    private void special(Struct struct, int index, byte[] data, int start, int[] spans) {
        Field field = struct.fields[index];
        int at = start + Struct.offset(spans, index);
        int from = at / 8;
        int to = from + Struct.count(spans, index);
        int first = out.size;
        switch (field.kind) {
            case MASK -> wide(struct.bits(index, data, start, spans), false);
            case KEYED ->
                number(ConfigKeys.KNOWN.value(struct.bits(field.count.first(), data, start, spans)), data, at);
            case IDS -> {
                int mask = field.count.first();
                for (long id : Fields.ids(struct.bits(mask, data, start, spans), struct.fields[mask].width)) {
                    out.add(',').number(id);
                }
                out.enclose(first, '[', ']');
            }
            case SBP -> {
                int id = (int) struct.bits(struct.indexOf("msg_type"), data, start, spans);
                MessageType type = Catalogue.find(Protocol.SBP, id);
                out.add(NAME).string(type == null ? Integer.toString(id) : type.name);
                content(type, Arrays.copyOfRange(data, from, to + Wire.SLACK), to - from, SbpVersion.CURRENT, false);
                out.enclose(first, '{', '}');
            }
            case BASE64 -> out.base64(data, from, to);
            default -> out.string(data, from, to, field.kind == Kind.UTF8);
        }
    }
}
