package io.gnssbroker.server.device;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads fields as people type them: {@code rate=1 flags.lla=true keys=[1,2] group[0].id=3 name="a b"}. */
public final class FieldText {
    private static final Pattern WORD = Pattern.compile("\\G\\s*((?:[^\\s\"]++|\"[^\"]*+\")++)");
    private static final Pattern STEP = Pattern.compile("([\\w-]+)(?:\\[([0-9]{1,3})])?");

    private FieldText() {}

    /** Splits text at spaces outside double quotes. */
    static List<String> words(String text) {
        if (text.chars().filter(c -> c == '"').count() % 2 != 0) {
            throw new IllegalArgumentException("a double quote is not closed");
        }
        return WORD.matcher(text).results().map(match -> match.group(1)).toList();
    }

    /** Returns the tree that {@code Messages} builds a frame from. Errors quote no value, which may be a password. */
    public static Map<String, Object> fields(List<String> words) {
        Map<String, Object> fields = new LinkedHashMap<>();
        for (String word : words) {
            String[] pair = pair(word);
            put(fields, pair[0], List.of(pair[0].split("\\.", -1)), value(pair[1]));
        }
        return fields;
    }

    /** Splits {@code NAME=VALUE}. */
    static String[] pair(String word) {
        String[] pair = word.split("=", 2);
        if (pair.length < 2 || pair[0].isEmpty()) {
            throw new IllegalArgumentException("write each field as NAME=VALUE, with no space around the =");
        }
        return pair;
    }

    static String unquoted(String text) {
        return text.matches("(?s)\".*\"") ? text.substring(1, text.length() - 1) : text;
    }

    /** Whole numbers, hex and labels stay text, which the builder reads by the field's type. */
    private static Object value(String text) {
        if (text.matches("\\[.*]")) {
            String items = text.substring(1, text.length() - 1);
            return items.isBlank()
                    ? List.of()
                    : Pattern.compile(",")
                            .splitAsStream(items)
                            .map(item -> value(item.strip()))
                            .toList();
        } else if (text.matches("true|false")) {
            return Boolean.valueOf(text);
        } else if (text.matches("-?(0|[1-9][0-9]{0,17})")) {
            return Long.valueOf(text);
        } else if (text.matches("-?[0-9]+(\\.[0-9]+([eE][-+]?[0-9]+)?|[eE][-+]?[0-9]+)")) {
            return Double.valueOf(text);
        }
        return unquoted(text);
    }

    @SuppressWarnings("unchecked") // Every map and list in the tree is made here.
    private static void put(Map<String, Object> fields, String path, List<String> steps, Object value) {
        Matcher step = STEP.matcher(steps.get(0));
        if (!step.matches() || (steps.size() == 1 && step.group(2) != null)) {
            throw new IllegalArgumentException("name a field as in rate, flags.lla or group[0].keyID");
        }
        if (steps.size() == 1) {
            if (fields.putIfAbsent(step.group(1), value) != null) {
                throw new IllegalArgumentException(path + " is given twice");
            }
            return;
        }
        boolean repeated = step.group(2) != null;
        Object inner =
                fields.computeIfAbsent(step.group(1), name -> repeated ? new ArrayList<>() : new LinkedHashMap<>());
        if (repeated && inner instanceof ArrayList<?>) {
            List<Object> list = (List<Object>) inner;
            int index = Integer.parseInt(step.group(2));
            while (list.size() <= index) {
                list.add(new LinkedHashMap<>());
            }
            inner = list.get(index);
        }
        if (!(inner instanceof Map<?, ?>)) {
            throw new IllegalArgumentException(step.group(1) + " is given in two ways");
        }
        put((Map<String, Object>) inner, path, steps.subList(1, steps.size()), value);
    }
}
