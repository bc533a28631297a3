package io.gnssbroker.bench;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Has bases send at a steady rate, all at the same moment as real ones do, from a thread of its own. */
final class Ticker implements AutoCloseable {
    private final List<Base> bases;
    private final Thread thread;
    private volatile boolean closed;
    private boolean paused;
    private long ticks;

    Ticker(List<Base> bases, int hertz) {
        this(bases, hertz, System.nanoTime());
    }

    /** Ticks at {@code origin} and at whole periods after it. Ticks that it is too late for are left out. */
    Ticker(List<Base> bases, int hertz, long origin) {
        this.bases = bases;
        thread = new Thread(() -> {
            long period = TimeUnit.SECONDS.toNanos(1) / hertz;
            for (long next = origin; !closed; next += period * (1 + (System.nanoTime() - next) / period)) {
                while (System.nanoTime() - next < 0) {
                    LockSupport.parkNanos(next - System.nanoTime());
                }
                tick();
            }
        });
        thread.setDaemon(true);
        thread.start();
    }

    private synchronized void tick() {
        if (paused || closed) {
            return;
        }
        ticks++;
        try {
            for (Base base : bases) {
                base.send();
            }
        } catch (IOException e) {
            System.err.println("a base cannot send: " + e);
            closed = true;
        }
    }

    synchronized long ticks() {
        return ticks;
    }

    synchronized void pause() {
        paused = true;
    }

    synchronized void resume() {
        paused = false;
    }

    @Override
    public synchronized void close() throws IOException {
        closed = true;
        for (Base base : bases) {
            base.close();
        }
    }
}
