package io.gnssbroker.server.log;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AsyncAppenderBase;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.LayoutBase;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.spi.ContextAwareBase;
import java.nio.charset.StandardCharsets;
import java.time.temporal.ChronoUnit;
import org.slf4j.LoggerFactory;

/** Sets Logback up in code, which starts faster than reading XML. Logback finds this class as a service. */
public final class Logging extends ContextAwareBase implements Configurator {
    private static final String OWN = "io.gnssbroker";

    /** A terminal or a journal that stops reading must not stop an event loop; past this many, lines are lost. */
    private static final int MAX_WAITING_LINES = 8192;

    @Override
    public ExecutionStatus configure(LoggerContext loggers) {
        LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
        encoder.setLayout(new Line(loggers.getLogger(OWN)));
        encoder.setCharset(StandardCharsets.UTF_8);

        ConsoleAppender<ILoggingEvent> console = new ConsoleAppender<>();
        console.setContext(loggers);
        console.setTarget("System.err");
        console.setEncoder(encoder);
        console.start();

        AsyncAppenderBase<ILoggingEvent> queue = new AsyncAppenderBase<>() {
            @Override
            protected void preprocess(ILoggingEvent event) {
                event.getFormattedMessage();
            }
        };
        queue.setContext(loggers);
        queue.setQueueSize(MAX_WAITING_LINES);
        queue.setNeverBlock(true);
        queue.addAppender(console);
        queue.start();

        Logger root = loggers.getLogger(Logger.ROOT_LOGGER_NAME);
        root.addAppender(queue);
        root.setLevel(Level.WARN);
        loggers.getLogger(OWN).setLevel(Level.INFO);
        return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
    }

    /** Adds each client's coming and going, and stack traces. */
    public static void beVerbose() {
        ((Logger) LoggerFactory.getLogger(OWN)).setLevel(Level.DEBUG);
    }

    /** Logs errors only, for commands whose own output tells the rest. */
    public static void beQuiet() {
        Logger own = (Logger) LoggerFactory.getLogger(OWN);
        if (!own.isDebugEnabled()) {
            own.setLevel(Level.ERROR);
        }
    }

    /** Writes the lines that are still waiting, and ends the log. */
    public static void flush() {
        ((LoggerContext) LoggerFactory.getILoggerFactory()).stop();
    }

    /** Escapes control characters, so that text from a client or a receiver cannot forge a line or drive a terminal. */
    public static String printable(String text) {
        StringBuilder safe = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            int type = Character.getType(c);
            if (type == Character.CONTROL
                    || type == Character.FORMAT
                    || type == Character.LINE_SEPARATOR
                    || type == Character.PARAGRAPH_SEPARATOR) {
                safe.append("\\u%04x".formatted((int) c));
            } else {
                safe.append(c);
            }
        }
        return safe.toString();
    }

    private static final class Line extends LayoutBase<ILoggingEvent> {
        private final Logger own;

        Line(Logger own) {
            this.own = own;
        }

        @Override
        public String doLayout(ILoggingEvent event) {
            String line = event.getInstant().truncatedTo(ChronoUnit.MILLIS) + " " + event.getLevel() + " "
                    + printable(String.valueOf(event.getFormattedMessage()));
            IThrowableProxy cause = event.getThrowableProxy();
            if (cause == null) {
                return line + "\n";
            }
            return own.isDebugEnabled()
                    ? line + "\n" + ThrowableProxyUtil.asString(cause)
                    : line + ": " + printable(cause.getClassName() + ": " + cause.getMessage()) + "\n";
        }
    }
}
