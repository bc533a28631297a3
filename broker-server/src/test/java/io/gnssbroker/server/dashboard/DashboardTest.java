package io.gnssbroker.server.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.testing.Needs;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class DashboardTest {
    private static final Pattern REFERENCE =
            Pattern.compile("(?:from ?|(?:src|href)=)\"([^\"]+\\.(?:js|css|svg))\"(?! \\*/)");

    @Test
    void everyFileThatThePageNeedsIsServedUnderAStrictPolicy() throws Exception {
        try (Rig rig = Rig.start("")) {
            List<URI> files = new ArrayList<>(List.of(URI.create("/")));
            for (int i = 0; i < files.size(); i++) {
                URI file = files.get(i);
                HttpResponse<String> response = rig.get(file.toString());
                assertThat(response.statusCode()).as("%s", file).isEqualTo(200);
                assertThat(response.headers()
                                .firstValue("content-security-policy")
                                .orElseThrow())
                        .contains("default-src 'none'", "require-trusted-types-for 'script'")
                        .doesNotContain("unsafe", "*", ":");
                REFERENCE
                        .matcher(response.body())
                        .results()
                        .map(reference -> file.resolve(reference.group(1)))
                        .filter(reference -> !files.contains(reference))
                        .forEach(files::add);
            }
            assertThat(files)
                    .noneMatch(URI::isAbsolute)
                    .contains(URI.create("/dashboard/page.css"), URI.create("/dashboard/lit-html/directive.js"));
        }
    }

    @Test
    void nothingElseInTheJarIsServed() throws Exception {
        try (Rig rig = Rig.start("")) {
            for (String name : List.of(
                    "",
                    "missing.js",
                    "Dashboard.class",
                    "types.d.ts",
                    "%2e%2e/dashboard/main.js",
                    "/io/gnssbroker/server/dashboard/main.js",
                    "lit-html/%2e%2e/3.3.1/lit-html.js")) {
                assertThat(rig.get("/dashboard/" + name).statusCode()).as(name).isEqualTo(404);
            }
        }
    }

    @Test
    void theTypesAreCheckedAgainstTheLibraryThatIsServed() throws Exception {
        String packages = Files.readString(Needs.projectRoot().resolve("broker-server/package.json"));
        String version =
                Rig.JSON.readTree(packages).at("/devDependencies/lit-html").asString();
        try (Rig rig = Rig.start("")) {
            assertThat(rig.get("/dashboard/lit-html/lit-html.js").body()).contains("push(\"" + version + "\")");
        }
    }
}
