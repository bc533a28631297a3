package io.gnssbroker.server.config;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * One source or output as configured.
 *
 * @param settings its keys, with those from its URL
 * @param top the config's top-level keys
 */
public record LinkConfig(String name, boolean isSource, LinkUrl url, Settings settings, Settings top) {
    /** In {@code corrections}, this is no source's name. */
    public static final String NEAREST = "nearest";

    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9._-]{1,100}");

    static LinkConfig of(String name, boolean isSource, Settings written, Settings top) {
        if (!isName(name)) {
            throw written.error(
                    name.equals(NEAREST)
                            ? "'nearest' is reserved; give the link another name"
                            : "a link's name has up to 100 letters, digits, dots, dashes and underscores");
        }
        Map<String, String> fromUrl = new LinkedHashMap<>();
        LinkUrl url = written.require("url", text -> LinkUrl.parse(text, fromUrl));
        for (String key : fromUrl.keySet()) {
            if (written.keys().contains(key)) {
                throw written.error(key, "the URL gives this too; keep one of them");
            }
        }
        Settings settings =
                written.with(fromUrl, written.find("url").orElseThrow().where());
        settings.find("url");
        return new LinkConfig(name, isSource, url, settings, top);
    }

    /** Returns a link that is in no config, whose name need not be one that a user could give. */
    public static LinkConfig madeUp(String name, boolean isSource, LinkUrl url, Map<String, String> keys) {
        Settings none = new Settings(new Value.Table(name, Map.of()), Path.of(""));
        return new LinkConfig(name, isSource, url, none.with(keys, name), none);
    }

    /** Returns whether a link may be called this. */
    public static boolean isName(String name) {
        return NAME.matcher(name).matches() && !name.equals(NEAREST);
    }

    /** Returns the same link under another name, for a listener that makes a source of each upload. */
    public LinkConfig named(String other) {
        return new LinkConfig(other, isSource, url, settings, top);
    }

    /** Returns the URL's address, or throws a {@link ConfigException}. */
    public Address address(int defaultPort) {
        try {
            return url.address(defaultPort);
        } catch (IllegalArgumentException e) {
            throw settings.error("url", String.valueOf(e.getMessage()));
        }
    }

    /** Returns the address of a URL that has nothing else, and whose port may be 0 only to listen on. */
    public Address bareAddress(boolean listening) {
        Address address = address(Address.REQUIRED);
        if (!url.afterAddress().isEmpty()) {
            throw settings.error("url", "a " + url.scheme() + " URL has no path; put keys after a ?");
        }
        if (address.port() == 0 && !listening) {
            throw settings.error("url", "port 0 cannot be dialled");
        }
        return address;
    }

    public boolean saysTheSameAs(LinkConfig other) {
        return isSource == other.isSource && settings.content().equals(other.settings.content());
    }
}
