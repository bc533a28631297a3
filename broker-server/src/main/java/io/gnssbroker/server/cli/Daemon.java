package io.gnssbroker.server.cli;

import io.gnssbroker.server.Broker;
import io.gnssbroker.server.config.Config;
import io.gnssbroker.server.config.ConfigException;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a broker until SIGTERM or SIGINT, and reloads it on SIGHUP. */
final class Daemon {
    private static final Logger LOG = LoggerFactory.getLogger(Daemon.class);

    private Daemon() {}

    static void run(Supplier<Config> configs, Consumer<Broker> started) throws IOException, InterruptedException {
        BlockingQueue<String> signals = new LinkedBlockingQueue<>();
        for (String name : new String[] {"TERM", "INT", "HUP"}) {
            onSignal(name, () -> signals.add(name));
        }
        try (Broker broker = new Broker(configs)) {
            broker.start();
            LOG.info("ready");
            started.accept(broker);
            while (signals.take().equals("HUP")) {
                reload(broker);
            }
            LOG.info("stopping");
        }
    }

    private static void reload(Broker broker) {
        try {
            broker.reload();
        } catch (IOException | ConfigException refused) {
            LOG.debug("the reload failed here", refused);
        }
    }

    /**
     * A shutdown hook could not see SIGHUP or choose the exit code, and would race the serial library's own hook. The
     * JDK's signal API is supported but makes the compiler warn, hence the reflection.
     */
    private static void onSignal(String name, Runnable action) {
        try {
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            Object proxy = Proxy.newProxyInstance(
                    Daemon.class.getClassLoader(), new Class<?>[] {handler}, (self, method, args) -> {
                        action.run();
                        return null;
                    });
            signal.getMethod("handle", signal, handler)
                    .invoke(null, signal.getConstructor(String.class).newInstance(name), proxy);
        } catch (ReflectiveOperationException e) {
            LOG.debug("this system has no SIG{}", name);
        }
    }
}
