package io.gnssbroker.server.testing;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import io.gnssbroker.server.log.Logging;
import org.slf4j.LoggerFactory;

/** Gathers all that is logged, debugging too, in the test's JVM while it is open. */
public final class Log implements AutoCloseable {
    private final Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
    private final StringBuilder text = new StringBuilder();
    private final AppenderBase<ILoggingEvent> appender = new AppenderBase<>() {
        @Override
        protected void append(ILoggingEvent event) {
            add(event.getLevel() + " " + event.getFormattedMessage()
                    + ThrowableProxyUtil.asString(event.getThrowableProxy()));
        }
    };

    public Log() {
        appender.start();
        root.addAppender(appender);
        // A command run in this JVM would otherwise turn the log down.
        Logging.beVerbose();
    }

    private synchronized void add(String line) {
        text.append(line).append('\n');
    }

    public synchronized String text() {
        return text.toString();
    }

    @Override
    public void close() {
        root.detachAppender(appender);
        ((Logger) LoggerFactory.getLogger("io.gnssbroker")).setLevel(Level.INFO);
    }
}
