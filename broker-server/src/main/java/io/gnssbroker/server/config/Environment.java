package io.gnssbroker.server.config;

import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Fills in <code>${NAME}</code>. <code>$${NAME}</code> stands for that text itself. */
record Environment(Map<String, String> variables) {
    private static final Pattern REFERENCE = Pattern.compile("\\$(\\$?)\\{([A-Za-z_][A-Za-z0-9_]*)}");

    String expand(String text, String where) {
        return REFERENCE.matcher(text).replaceAll(match -> {
            String value = match.group(1).isEmpty()
                    ? variables.get(match.group(2))
                    : match.group().substring(1);
            if (value == null) {
                throw new ConfigException(where, "the environment variable " + match.group(2) + " is not set");
            }
            return Matcher.quoteReplacement(value);
        });
    }
}
