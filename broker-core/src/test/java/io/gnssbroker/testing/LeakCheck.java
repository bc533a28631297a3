package io.gnssbroker.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import io.netty.util.ResourceLeakDetector;
import java.lang.ref.PhantomReference;
import java.lang.ref.ReferenceQueue;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Fails any test class after which Netty reports a buffer that was never released. JUnit finds it by itself. */
public final class LeakCheck implements AfterAllCallback {
    private static final BlockingQueue<String> LEAKS = new LinkedBlockingQueue<>();

    static {
        ByteBufUtil.setLeakListener((type, records) -> LEAKS.add(type + records));
    }

    @Override
    public void afterAll(ExtensionContext context) throws InterruptedException {
        assertThat(ResourceLeakDetector.getLevel()).isEqualTo(ResourceLeakDetector.Level.PARANOID);
        assertThat(collect()).as("leaked buffers").isEmpty();
    }

    /** Returns the leaks since the last call. */
    static List<String> collect() throws InterruptedException {
        // References are queued in no set order; by the second round all of the first round's are.
        for (int round = 0; round < 2; round++) {
            ReferenceQueue<Object> queue = new ReferenceQueue<>();
            PhantomReference<Object> marker = new PhantomReference<>(new Object(), queue);
            System.gc();
            assertThat(queue.remove(30_000) == marker)
                    .as("garbage was collected")
                    .isTrue();
        }
        // Netty looks for leaks when it tracks a new buffer.
        ByteBufAllocator.DEFAULT.directBuffer(1).release();
        List<String> leaks = new ArrayList<>();
        LEAKS.drainTo(leaks);
        return leaks;
    }
}
