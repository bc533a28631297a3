package io.gnssbroker.message;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.testing.Needs;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

class DocsTest {
    private static final Path DOCS = Needs.projectRoot().resolve("docs");

    private static List<String> blocks(String page, String language) throws IOException {
        return Pattern.compile("(?s)```" + language + "\n(.*?)```")
                .matcher(Files.readString(DOCS.resolve(page)))
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    @Test
    void theReferencePageIsCurrent() throws IOException {
        Path file = DOCS.resolve("messages.md");
        String page = ReferencePage.render();
        if (System.getProperty("docs.write") != null) {
            Files.writeString(file, page);
        }
        assertThat(Files.readString(file).equals(page))
                .withFailMessage("docs/messages.md is stale; run mvn test -pl broker-core -Dtest=DocsTest -Ddocs.write")
                .isTrue();
    }

    @Test
    void theLibraryExampleCompilesAndPrintsWhatThePageSays(@TempDir Path folder) throws Exception {
        Path source = Files.writeString(
                folder.resolve("Example.java"), blocks("library.md", "java").get(0));
        Path errors = folder.resolve("errors");
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process process = new ProcessBuilder(java, "-cp", System.getProperty("java.class.path"), source.toString())
                .redirectError(errors.toFile())
                .start();

        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(Files.readString(errors)).isZero();
        assertThat(output).isEqualTo(blocks("library.md", "text").get(0));
    }

    @Test
    void theJsonExamplesEncode() throws IOException {
        List<String> examples = blocks("json.md", "json");
        assertThat(examples).isNotEmpty();
        for (String example : examples) {
            JsonNode json = Json.MAPPER.readTree(example);
            Frame frame = Json.READER.read(example);
            if (json.has("topic") || json.has("offset")) {
                assertThat(Json.tree(frame).get("fields")).isEqualTo(json.get("fields"));
            }
        }
    }
}
