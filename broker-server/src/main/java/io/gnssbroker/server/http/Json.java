package io.gnssbroker.server.http;

import java.util.Map;
import tools.jackson.core.JacksonException;
import tools.jackson.jr.ob.JSON;

/** The JSON of the API: maps, lists, strings, numbers, booleans and nulls. */
public final class Json {
    private static final JSON MAPPER =
            JSON.builder().enable(JSON.Feature.WRITE_NULL_PROPERTIES).build();

    private Json() {}

    public static byte[] write(Object tree) {
        return MAPPER.asBytes(tree);
    }

    /**
     * Reads an object.
     *
     * @throws IllegalArgumentException if the text is anything else
     */
    public static Map<String, Object> readObject(String text) {
        try {
            Map<String, Object> object = MAPPER.mapFrom(text);
            if (object != null) {
                return object;
            }
        } catch (JacksonException e) {
            throw new IllegalArgumentException("expected a JSON object: " + e.getOriginalMessage(), e);
        }
        throw new IllegalArgumentException("expected a JSON object");
    }
}
