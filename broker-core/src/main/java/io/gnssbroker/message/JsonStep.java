package io.gnssbroker.message;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One step of writing a struct as JSON: some fixed text, then a value. Nested structs are unrolled, so that their
 * braces and names become part of the text and most messages are one flat loop. The last step has no value.
 *
 * @param index the field of the outermost struct that holds the value
 * @param offset how many bits into that field the value lies
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
record JsonStep(byte[] text, @Nullable Field field, int index, int offset, boolean isPlainInteger) {
    static JsonStep[] of(Struct struct) {
        List<JsonStep> steps = new ArrayList<>();
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < struct.fields.length; i++) {
            add(struct.fields[i], i, 0, text.append(','), steps);
        }
        steps.add(new JsonStep(JsonBytes.ascii(text.toString()), null, 0, 0, false));
        return steps.toArray(new JsonStep[0]);
    }

    private static void add(Field field, int index, int offset, StringBuilder text, List<JsonStep> steps) {
        text.append('"').append(field.name).append("\":");
        if (field.kind != Kind.STRUCT || field.repeats) {
            boolean plain = (field.kind == Kind.UNSIGNED || field.kind == Kind.SIGNED)
                    && !field.repeats
                    && field.width < Long.SIZE;
            steps.add(new JsonStep(JsonBytes.ascii(text.toString()), field, index, offset, plain));
            text.setLength(0);
            return;
        } else if (field.width == Struct.VARIES) {
            throw new IllegalStateException("struct " + field.name + " must repeat or have a fixed size");
        }
        char before = '{';
        for (Field member : field.struct().fields) {
            add(member, index, offset, text.append(before), steps);
            offset += member.width * member.count.first();
            before = ',';
        }
        text.append('}');
    }
}
