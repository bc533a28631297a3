package io.gnssbroker.server.serial;

import com.fazecast.jSerialComm.SerialPort;
import io.gnssbroker.server.net.VirtualChannel;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** An open serial port. Its reading and its writing thread each do one blocking call at a time for the loop. */
final class SerialChannel extends VirtualChannel {
    private static final long CLOSE_MILLIS = 2000;

    private final SerialPort port;
    private final long bytesPerSecond;
    private final ThreadFactory threads;
    private final ExecutorService reader;
    private final ExecutorService writer;
    private final CountDownLatch portClosed = new CountDownLatch(1);

    /** Owned by the reading thread. */
    private final byte[] input = new byte[4096];

    /** Owned by the reading thread. */
    private byte[] alreadyRead;

    private boolean reading;

    /** When the line will have carried all that the port has been given. */
    private long drainedAt = System.nanoTime();

    /** The stream starts with {@code alreadyRead}. */
    SerialChannel(String link, SerialPort port, long bytesPerSecond, byte[] alreadyRead) {
        this.alreadyRead = alreadyRead;
        this.port = port;
        this.bytesPerSecond = bytesPerSecond;
        threads = new DefaultThreadFactory("serial-" + link, true);
        reader = Executors.newSingleThreadExecutor(threads);
        writer = Executors.newSingleThreadExecutor(threads);
    }

    @Override
    protected void readable() {
        if (!reading && isOpen()) {
            reading = true;
            reader.execute(this::readOnce);
        }
    }

    private void readOnce() {
        if (alreadyRead.length > 0) {
            pass(alreadyRead);
            alreadyRead = new byte[0];
            return;
        }
        int count = 0;
        while (count == 0 && isOpen()) {
            count = port.readBytes(input, input.length);
        }
        // After a hang-up the port still says that it is open.
        if (count <= 0) {
            onLoop(this::lost);
            return;
        }
        pass(Arrays.copyOf(input, count));
    }

    private void pass(byte[] read) {
        ByteBuf bytes = Unpooled.wrappedBuffer(read);
        onLoop(() -> {
            reading = false;
            received(bytes);
        });
    }

    @Override
    protected boolean transmit(ByteBuf bytes) {
        byte[] output = ByteBufUtil.getBytes(bytes);
        long now = System.nanoTime();
        drainedAt = now + Math.max(0, drainedAt - now) + TimeUnit.SECONDS.toNanos(output.length) / bytesPerSecond;
        writer.execute(() -> onLoop(writeFully(output) ? this::written : this::lost));
        return false;
    }

    private boolean writeFully(byte[] output) {
        for (int sent = 0; sent < output.length; ) {
            int count = port.writeBytes(output, output.length - sent, sent);
            if (count <= 0) {
                return false;
            }
            sent += count;
        }
        return true;
    }

    private void lost() {
        if (isOpen()) {
            pipeline().fireExceptionCaught(new IOException("the device has gone"));
        }
    }

    private void onLoop(Runnable task) {
        try {
            eventLoop().execute(task);
        } catch (RejectedExecutionException stopping) {
            port.closePort();
        }
    }

    @Override
    protected void closed() {
        reader.shutdown();
        writer.shutdown();
        // Closing discards unsent output, and has been known to hang on unplugged hardware.
        long unsent = Math.min(drainedAt - System.nanoTime(), TimeUnit.MILLISECONDS.toNanos(CLOSE_MILLIS / 4));
        threads.newThread(() -> {
                    LockSupport.parkNanos(unsent);
                    port.closePort();
                    portClosed.countDown();
                })
                .start();
    }

    /** Blocks until a closed channel's port is free, or for a short while if it hangs. */
    void awaitPortClosed() {
        try {
            portClosed.await(CLOSE_MILLIS, TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
