package io.gnssbroker.message;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.testing.Needs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.HexFormat;
import java.util.List;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Frames to JSON and back, for the tests. Jackson judges whether the JSON is valid. */
final class Json {
    static final JsonMapper MAPPER = JsonMapper.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .build();
    static final JsonReader READER = new JsonReader(SbpVersion.CURRENT);

    private Json() {}

    static Frame frame(String hex) {
        return Frames.split(HexFormat.of().parseHex(hex.replace(" ", ""))).get(0);
    }

    static String text(Frame frame) {
        return text(new JsonWriter().write(frame));
    }

    static String text(JsonWriter writer) {
        return new String(writer.drain(), StandardCharsets.UTF_8);
    }

    static JsonNode tree(Frame frame) {
        return MAPPER.readTree(new JsonWriter().write(frame).drain());
    }

    /** Reads a line of JSON in which single quotes stand for double ones. */
    static Frame encode(String line) {
        return READER.read(line.replace('\'', '"'));
    }

    static JsonNode parse(String json) {
        return MAPPER.readTree(json.replace('\'', '"'));
    }

    static JsonNode spec(String name) {
        return MAPPER.readTree(Needs.shared("specs/" + name));
    }

    static List<JsonNode> vectors(String protocol) {
        try {
            return Files.readAllLines(Needs.shared("corpus/vectors/" + protocol + ".jsonl")).stream()
                    .map(MAPPER::readTree)
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
