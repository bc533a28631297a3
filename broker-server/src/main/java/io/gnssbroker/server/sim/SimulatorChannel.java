package io.gnssbroker.server.sim;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Framer;
import io.gnssbroker.server.net.VirtualChannel;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The cable to a simulated receiver: only bytes cross it, both ways. */
final class SimulatorChannel extends VirtualChannel {
    private final Receiver receiver;
    private final Framer input = new Framer();
    private @Nullable ScheduledFuture<?> timer;

    SimulatorChannel(Receiver receiver) {
        this.receiver = receiver;
    }

    /** Starts the solutions. The host's date is read once, so a jump in it does not disturb them. */
    void run() {
        long startTime = Reports.gpsMillis(System.currentTimeMillis());
        long startNanos = System.nanoTime();
        solve(startTime - startTime % receiver.period(), startTime, startNanos);
    }

    private void solve(long time, long startTime, long startNanos) {
        if (!isOpen()) {
            return;
        }
        ByteBuf bytes = alloc().buffer();
        receiver.solve(time).forEach(frame -> frame.writeTo(bytes));
        received(bytes);

        long now = startTime + TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos);
        long next = Math.max(time + receiver.period(), now - now % receiver.period());
        timer = eventLoop().schedule(() -> solve(next, startTime, startNanos), next - now, TimeUnit.MILLISECONDS);
    }

    @Override
    protected boolean transmit(ByteBuf bytes) {
        input.feed(Unpooled.copiedBuffer(bytes), this::take);
        return true;
    }

    private void take(Frame frame) {
        receiver.receive(frame);
        frame.release();
    }

    @Override
    protected void closed() {
        input.close();
        if (timer != null) {
            timer.cancel(false);
        }
    }
}
