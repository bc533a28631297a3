package io.gnssbroker.relay;

import io.netty.buffer.ByteBufAllocator;
import io.netty.util.concurrent.EventExecutor;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.LongSupplier;

/** Where sources and rovers find each other by name, whichever comes first. Safe for any thread. */
public final class Relay {
    static final long NO_CONNECTION = -1;

    final ByteBufAllocator allocator;
    final LongSupplier clock;

    private final Function<String, EventExecutor> loops;
    private final Map<String, Intake> intakes = new ConcurrentHashMap<>();

    /**
     * Makes a relay.
     *
     * @param loops gives the event loop of a source, the same one every time for a name
     * @param clock monotonic nanoseconds, as in the batches
     */
    public Relay(Function<String, EventExecutor> loops, ByteBufAllocator allocator, LongSupplier clock) {
        this.loops = loops;
        this.allocator = allocator;
        this.clock = clock;
    }

    /** Returns the intake for a source's frames, which must be {@linkplain #release released}. */
    public synchronized Intake acquire(String source) {
        Intake intake = intakes.computeIfAbsent(source, name -> new Intake(name, loops.apply(name), allocator, clock));
        intake.users++;
        return intake;
    }

    public synchronized void release(Intake intake) {
        if (--intake.users == 0) {
            intakes.remove(intake.name);
        }
    }

    /** Starts sending corrections to a link. Call it on the link's event loop, and close the result there. */
    public Rover connect(Request request, RoverLink link, Tally tally) {
        Rover rover = new Rover(this, request, link, tally);
        rover.start();
        return rover;
    }

    Collection<Intake> intakes() {
        return intakes.values();
    }
}
