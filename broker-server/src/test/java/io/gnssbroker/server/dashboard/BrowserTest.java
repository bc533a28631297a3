package io.gnssbroker.server.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.server.sim.Simulators;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Needs;
import io.gnssbroker.testing.Samples;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WindowType;

/** Drives the dashboard by keyboard alone, in one Chromium that the tests share. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class BrowserTest {
    private static final String DEMO = Simulators.DEMO.stream()
            .map(flag -> flag.replaceFirst("(.*?)=(.*)", "  $1: {url: \"$2\"}\n"))
            .collect(Collectors.joining("", "sources:\n", ""));
    private static final String LISTENER = "sources: {rx: {url: \"tcp-listen://127.0.0.1:0\"}}\n";
    private static final String ALL = Keys.chord(Keys.CONTROL, "a");

    /** Tall enough that every section is on screen. */
    private static final int WHOLE_PAGE = 2600;

    @TempDir
    static Path profile;

    private Browser page;

    @AfterAll
    void closeTheBrowser() {
        if (page != null) {
            page.close();
        }
    }

    @Test
    void stoppingTheBaseShowsAFindingAndTheRoversLostFix() throws Exception {
        try (Rig rig = Rig.start(DEMO)) {
            open(rig, 1280, WHOLE_PAGE);
            page.awaitText(".mode", "RTK fixed");
            page.awaitText("#findings", "No findings", "2 of 2 sources");
            page.awaitText("[data-end='source base']", "Up", "simulated", "B/s");
            page.awaitText("#clients .rover", "base", "100 m", "RTK fixed");
            page.awaitText(".solution", "48.26", "11.67", "4.00 m/s");
            page.awaitSome(".wires .corrections");
            page.awaitSome(".sky .satellite");
            page.awaitSome(".bars rect");
            page.awaitSome(".scatter .fixed[d^=M]");
            page.awaitSome(".chart .line[d*=L]");

            rig.reload(DEMO.replace("sim://base", "sim://base?silent=true"));
            page.awaitText(".findings .bad", "base silent");
            page.awaitText(".mode", "Single");
            page.awaitText("#clients .rover", "Single");
            page.awaitText("[data-end='rover rover']", "No base");
            page.awaitSome(".wires .cut");
            page.awaitSome(".chart .without[d^=M]");
            assertThat(page.driver.getTitle()).contains("finding");

            rig.reload(DEMO);
            page.awaitText(".mode", "RTK fixed");
            page.awaitText("#verdict", "No findings");
            assertThat(page.complaints()).isEmpty();
        }
    }

    @Test
    void theViewerFiltersPausesAndShowsUnits() throws Exception {
        try (Rig rig = Rig.start(DEMO)) {
            open(rig, 1280, WHOLE_PAGE);
            page.press(".rows button", "MSG_POS_LLH", Keys.ENTER);
            page.awaitText(".detail", "lat 48.26", " deg", " mm", "fix_mode: ");

            page.press("#messages input", "", ALL, "base/sbp/*/MSG_OBS", Keys.ENTER);
            page.awaitText(".detail .group", "cn0 dB-Hz", "GPS L1CA");
            assertThat(page.text(".rows code")).isEqualTo("base/sbp/1001/MSG_OBS");
            assertThat(page.driver.getCurrentUrl()).contains("topics=base");

            page.press("#pause", "Pause", Keys.ENTER);
            String frozen = page.text("#messages");
            long frames = rig.link("base").traffic().framesReceived();
            Rig.until(() -> rig.link("base").traffic().framesReceived() > frames + 10);
            Rig.until(() -> !rig.get("/api/v1/clients").body().contains("MSG_OBS"));
            assertThat(page.text("#messages")).contains("Paused").isEqualTo(frozen);

            page.press("#pause", "Resume", Keys.ENTER);
            page.press(".choice button", "In order", Keys.ENTER);
            page.awaitText("#messages header", "Live");
            Rig.until(() -> page.count(".rows button") > 2);

            page.press("#messages input", "", ALL, "base/sbq", Keys.ENTER);
            page.awaitText("#messages [role=alert]", "sbq");
            assertThat(page.complaints()).isEmpty();
        }
    }

    @Test
    void textFromAReceiverOrAClientStaysText() throws Exception {
        String markup = "<img src=x onerror=alert(1)><b id=made>";
        try (Rig rig = Rig.start(LISTENER)) {
            rig.stream("topic=", "User-Agent", markup);
            rig.link("rx").findings().raise("made-up", markup);
            open(rig, 1280, WHOLE_PAGE);
            page.awaitText("#messages header", "Live");
            rig.connect("rx").send(Samples.sbp(0x0401, 7, ("\4" + markup).getBytes(StandardCharsets.US_ASCII)));

            page.awaitText(".detail", "MSG_LOG", "warning", markup);
            page.awaitText("#clients", markup);
            page.awaitText(".findings", markup);
            assertThat(page.count("main img, #made")).isZero();
            assertThat(page.complaints()).isEmpty();
            assertThat(page.run("try { document.body.innerHTML = 'x' } catch (e) { return e.message }"))
                    .asString()
                    .contains("TrustedHTML");
        }
    }

    @Test
    void aRealReceiverFitsAPhoneInBothThemes() throws Exception {
        byte[] capture = Files.readAllBytes(Needs.shared("corpus/captures/nmea/f9p-v4-multignss.nmea"));
        try (Rig rig = Rig.start(LISTENER)) {
            open(rig, 360, WHOLE_PAGE);
            Rig.until(() -> rig.get("/api/v1/clients").body().contains("rx/nav"));
            rig.connect("rx").send(capture);
            page.awaitText(".solution", "-45.877", "170.500");
            page.awaitText("#receiver .legend", "GPS", "GLONASS", "Galileo", "BeiDou");
            assertThat(page.count(".bars li")).isGreaterThan(15);
            assertThat(page.run("return document.documentElement.scrollWidth <= innerWidth"))
                    .isEqualTo(true);

            String background = "return getComputedStyle(document.body).backgroundColor";
            Object light = page.run(background);
            page.driver.executeCdpCommand(
                    "Emulation.setEmulatedMedia",
                    Map.of("features", new Object[] {Map.of("name", "prefers-color-scheme", "value", "dark")}));
            assertThat(page.run(background)).isNotEqualTo(light);
            page.press("#tools button", "", Keys.ENTER);
            assertThat(page.run(background)).isEqualTo(light);
        }
    }

    @Test
    void onlyWhatIsOnScreenIsSubscribedTo() throws Exception {
        try (Rig rig = Rig.start(DEMO)) {
            open(rig, 390, 400);
            page.awaitText("[data-end='source base']", "B/s");
            assertThat(rig.json("/api/v1/status")
                            .at("/stream/connections_opened")
                            .asInt(-1))
                    .isZero();

            page.press("[data-end='source base'] button", "base", Keys.ENTER);
            Rig.until(() -> rig.get("/api/v1/clients").body().contains("base/nav"));
            assertThat(rig.link("/stream").connections()).hasSize(1);

            String dashboard = page.driver.getWindowHandle();
            page.driver.switchTo().newWindow(WindowType.TAB);
            Rig.until(() -> rig.link("/stream").connections().isEmpty());
            page.driver.close();
            page.driver.switchTo().window(dashboard);
            Rig.until(() -> rig.link("/stream").connections().size() == 1);
        }
    }

    @Test
    void itSaysWhenTheBrokerIsGoneAndReconnects() throws Exception {
        int port;
        try (Rig rig = Rig.start(LISTENER)) {
            port = rig.httpPort();
            open(rig, 1280, WHOLE_PAGE);
            page.awaitText("#messages header", "Live");
        }
        page.awaitText("#findings", "No contact", "old");
        assertThat(page.count("#panels.stale")).isOne();

        try (Rig rig = Rig.start(LISTENER + "http: 127.0.0.1:" + port)) {
            page.awaitText("#messages header", "Live");
            rig.link("/stream").connections().forEach(each -> each.close("the test cuts it"));
            TcpPeer receiver = rig.connect("rx");
            Rig.until(() -> {
                receiver.send(Samples.gga(48, 11, 4));
                return page.text(".rows").contains("GGA");
            });
            assertThat(page.count("#panels.stale")).isZero();
        }
    }

    @Test
    void aThousandSourcesMakeAPageOfTheSameSizeWithTroubleFirst() throws Exception {
        String sources = IntStream.range(0, 1000)
                .mapToObj(i -> "  s" + i + ": {url: \"sim://base\", silent: true}\n")
                .collect(Collectors.joining());
        try (Rig rig = Rig.start(DEMO + sources)) {
            IntStream.range(0, 10).forEach(i -> rig.link("s" + i).findings().raise("common", "It is odd."));
            rig.link("s777").failed("rare", "It is broken.");
            open(rig, 1280, WHOLE_PAGE);
            page.awaitText("#flow .pager", "1–6 of 1,002");
            page.awaitText("#flow h3", "1,000 in trouble");
            assertThat(page.text(".node")).doesNotContain("sim://rover");
            page.press("#flow [aria-label='next sources']", "", Keys.ENTER);
            page.awaitText("#flow .pager", "7–12 of 1,002");
            // The receiver's list of sources is native, and costs nothing while it is closed.
            assertThat(page.count("*:not(option)")).isLessThan(1200);

            page.press("#findings [aria-pressed]", "rare", Keys.ENTER);
            page.press(".findings button", "s777", Keys.ENTER);
            page.awaitText("[data-end='source s777']", "Down");
            assertThat(page.count("[data-end^=source]")).isOne();
            page.press("#flow input", "", ALL, "s10");
            page.awaitText("#flow .pager", "1–6 of 11");
            assertThat(page.complaints()).isEmpty();
        }
    }

    @Test
    void aVisitorIsOfferedALoginAndAUserSeesTheirOwnSources() throws Exception {
        String users = """
                users:
                  anonymous: {read: [base]}
                  driver: {password: pw, read: [rover]}
                """;
        try (Rig rig = Rig.start(DEMO + users)) {
            open(rig, 1280, WHOLE_PAGE);
            page.awaitText("#user a[href=login]", "Log in");
            assertThat(page.text("#flow")).contains("sim://base").doesNotContain("sim://rover");

            // A headless browser has no prompt to type into.
            page.open("http://driver:pw@127.0.0.1:" + rig.httpPort() + "/login", 1280, WHOLE_PAGE);
            page.awaitText("#user", "driver");
            page.awaitText(".mode", "RTK fixed");
            page.press("[data-end='source rover'] button", "rover", Keys.ENTER);
            assertThat(page.complaints()).isEmpty();
        }
    }

    @Test
    void theManualsRecipeShowsAPosition() throws Exception {
        String manual = Files.readString(Needs.projectRoot().resolve("docs/http.md"));
        String recipe = manual.split("```js\n", -1)[1].split("```", -1)[0];
        try (Rig rig = Rig.start(DEMO)) {
            open(rig, 1280, 400);
            page.driver.get("http://127.0.0.1:" + rig.httpPort() + "/healthz");
            page.run(recipe.replace("8080", String.valueOf(rig.httpPort())));
            page.awaitText("body", " at 48.26");
        }
    }

    private void open(Rig rig, int width, int height) {
        if (page == null) {
            page = new Browser(profile);
        }
        page.open("http://127.0.0.1:" + rig.httpPort() + "/", width, height);
    }
}
