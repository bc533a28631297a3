package io.gnssbroker.server.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.testing.Needs;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;
import tools.jackson.databind.JsonNode;

/** Holds the description that a broker serves against what that broker does. */
class OpenApiTest {
    private static final String CONFIG = """
            sources:
              base: {url: "sim://base"}
              rover: {url: "sim://rover", corrections: base}
              quiet: {url: "tcp-listen://127.0.0.1:0"}
            outputs:
              all: {url: "tcp-listen://127.0.0.1:0"}
            users:
              anonymous: {read: ["*"]}
              root: {password: pw, admin: true}
            """;
    private static final String[] ROOT = {"Authorization", "Basic cm9vdDpwdw=="};

    private record Operation(String method, String path, JsonNode description) {
        boolean isOf(String route) {
            String own = method + " " + path;
            return route.endsWith("*") ? own.startsWith(route.replace("*", "{")) : own.equals(route);
        }
    }

    private Rig rig;
    private JsonNode api;
    private final List<Operation> operations = new ArrayList<>();

    @BeforeEach
    void readTheDescription() throws Exception {
        rig = Rig.start(CONFIG);
        String yaml = rig.get("/api/v1/openapi.yaml").body();
        api = Rig.JSON.valueToTree(new Load(LoadSettings.builder().build()).loadFromString(yaml));
        api.get("paths")
                .forEachEntry((path, item) -> item.forEachEntry((method, description) -> {
                    if (!method.equals("parameters")) {
                        operations.add(new Operation(method.toUpperCase(Locale.ROOT), path, description));
                    }
                }));
    }

    @AfterEach
    void stop() throws Exception {
        rig.close();
    }

    @Test
    void everyRouteIsDescribedAndNothingElse() {
        List<String> routes = rig.broker().routes().all();
        assertThat(routes)
                .filteredOn(route -> operations.stream().noneMatch(operation -> operation.isOf(route)))
                .as("routes that openapi.yaml lacks")
                .isEmpty();
        assertThat(operations)
                .filteredOn(operation -> routes.stream().noneMatch(operation::isOf))
                .as("operations with no route")
                .isEmpty();
    }

    @Test
    void theManualNamesEveryRoute() throws Exception {
        String manual = Files.readString(Needs.projectRoot().resolve("docs/http.md"));
        assertThat(rig.broker().routes().all())
                .allSatisfy(route -> assertThat(manual).contains("`" + route.replaceAll("^\\S+ |\\*", "")));
    }

    @Test
    void everyAnswerIsAsDescribed() throws Exception {
        rig.connect("all");
        rig.link("quiet").findings().raise("made-up", "Something is wrong.");
        Rig.until(() -> rig.get("/api/v1/clients", ROOT).body().contains("\"mode\":\"fixed\""));
        for (Operation operation : operations) {
            if (operation.path.contains("{")) {
                continue;
            }
            HttpResponse<String> response = rig.request(operation.method, operation.path, "", ROOT);
            String where = operation.path + " " + response.statusCode();
            JsonNode described = resolve(operation.description.at("/responses/" + response.statusCode()));
            assertThat(described.isObject()).as(where).isTrue();
            if (described.has("content")) {
                String type = response.headers()
                        .firstValue("content-type")
                        .orElseThrow()
                        .replaceFirst(";.*", "");
                assertThat(described.get("content").propertyNames()).as(where).contains(type);
                if (type.equals("application/json")) {
                    check(
                            Rig.JSON.readTree(response.body()),
                            described.get("content").get(type).get("schema"),
                            where);
                }
            }
        }
    }

    private JsonNode resolve(JsonNode node) {
        return node.has("$ref") ? api.at(node.get("$ref").asString().substring(1)) : node;
    }

    /** Checks the few keywords that the description uses. Only the status may hold more than is described. */
    private void check(JsonNode value, JsonNode reference, String where) {
        JsonNode schema = resolve(reference);
        if (schema.has("enum")) {
            assertThat(schema.get("enum")).as(where).contains(value);
            return;
        }
        JsonNode type = schema.get("type");
        String actual = value.getNodeType().name().toLowerCase(Locale.ROOT);
        assertThat((type.isArray() ? type.valueStream() : Stream.of(type)).map(JsonNode::asString))
                .as(where)
                .containsAnyOf(actual, value.isIntegralNumber() ? "integer" : actual);
        if (value.isArray()) {
            value.forEach(item -> check(item, schema.get("items"), where + "[]"));
        } else if (value.isObject()) {
            schema.path("required")
                    .forEach(name -> assertThat(value.propertyNames()).as(where).contains(name.asString()));
            for (Map.Entry<String, JsonNode> entry : value.properties()) {
                JsonNode property = schema.path("properties").path(entry.getKey());
                JsonNode described = property.isObject() ? property : schema.path("additionalProperties");
                assertThat(described.isMissingNode())
                        .as("%s.%s is not described", where, entry.getKey())
                        .isFalse();
                if (described.isObject()) {
                    check(entry.getValue(), described, where + "." + entry.getKey());
                }
            }
        }
    }
}
