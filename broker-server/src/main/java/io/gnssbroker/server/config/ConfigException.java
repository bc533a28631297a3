package io.gnssbroker.server.config;

/** A fault in the config or the flags. Its message says where, what, and what to do, and holds no secret. */
public final class ConfigException extends RuntimeException {
    public ConfigException(String where, String what) {
        super(where + ": " + what);
    }
}
