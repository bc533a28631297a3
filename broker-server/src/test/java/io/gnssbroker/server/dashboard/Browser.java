package io.gnssbroker.server.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.testing.Needs;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.openqa.selenium.By;
import org.openqa.selenium.StaleElementReferenceException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;

/** The system's Chromium, headless, which can reach nothing but loopback. Elements are named by CSS selectors. */
final class Browser implements AutoCloseable {
    final ChromeDriver driver;

    Browser(Path profile) {
        ChromeOptions options = new ChromeOptions()
                .setBinary(Needs.program("chromium"))
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--disable-dev-shm-usage",
                        "--no-first-run",
                        "--no-proxy-server",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                        "--user-data-dir=" + profile);
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        options.setCapability("goog:loggingPrefs", Map.of("browser", "WARNING"));
        // Given both programs, Selenium downloads nothing.
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(new File(Needs.program("chromedriver")))
                        .build(),
                options);
    }

    /** Opens a page in a window of this size, and forgets the complaints about the last. */
    void open(String url, int width, int height) {
        driver.get("about:blank");
        complaints();
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
        driver.get(url);
    }

    /** Returns the text of every element that matches, with its white space collapsed. */
    String text(String selector) {
        return (String) run(
                "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent).join(' ')"
                        + ".replace(/\\s+/g, ' ').trim()",
                selector);
    }

    long count(String selector) {
        return (Long) run("return document.querySelectorAll(arguments[0]).length", selector);
    }

    Object run(String script, Object... arguments) {
        return driver.executeScript(script, arguments);
    }

    void awaitText(String selector, String... parts) {
        Rig.patiently()
                .untilAsserted(() -> assertThat(text(selector)).as(selector).contains(parts));
    }

    void awaitSome(String selector) {
        Rig.patiently().alias(selector).until(() -> count(selector) > 0);
    }

    /** Waits for an element that holds a text, and gives it the focus and some keys. */
    void press(String selector, String holding, CharSequence... keys) {
        Rig.patiently()
                .ignoreException(StaleElementReferenceException.class)
                .alias(selector + " holding '" + holding + "'")
                .until(() -> {
                    for (WebElement element : driver.findElements(By.cssSelector(selector))) {
                        if (element.getDomProperty("textContent").contains(holding)) {
                            element.sendKeys(keys);
                            return true;
                        }
                    }
                    return false;
                });
    }

    /** Returns the script errors, failed requests and breaches of the security policy since the last call. */
    List<String> complaints() {
        return driver.manage().logs().get("browser").getAll().stream()
                .map(LogEntry::getMessage)
                .toList();
    }

    @Override
    public void close() {
        driver.quit();
    }
}
