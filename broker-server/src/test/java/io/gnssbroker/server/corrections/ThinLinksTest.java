package io.gnssbroker.server.corrections;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Framer;
import io.gnssbroker.server.testing.Rig;
import io.gnssbroker.server.testing.TcpPeer;
import io.gnssbroker.testing.Samples;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;

/** A minute of real time on real sockets, which a paced link and a rover that stalls share. */
class ThinLinksTest {
    private static final int SECONDS = 60;
    private static final int PERIOD_MILLIS = 100;
    private static final int EPOCH_BYTES = 5 * 240;
    private static final int PACE = EPOCH_BYTES * 1000 / PERIOD_MILLIS / 2;
    private static final int MAX_AGE_MILLIS = 2000;

    /** For the test's own threads being late on a busy machine. The relay's own tests hold the exact bounds. */
    private static final int SLACK_MILLIS = 1000;

    private final long start = System.nanoTime();
    private final Map<Integer, Long> sentAt = new ConcurrentHashMap<>();

    private record Arrival(long millis, long bytesBefore, Frame frame) {}

    @Test
    void aPacedLinkAndAStalledRoverGetOnlyWholeFreshEpochs() throws Exception {
        ExecutorService readers = Executors.newCachedThreadPool();
        try (Rig rig = Rig.start("""
                sources: {base: "tcp-listen://:0"}
                outputs:
                  radio: "tcp-listen://:0?corrections=base&max-rate=%d"
                  phone: "tcp-listen://:0?corrections=base"
                """, PACE)) {
            TcpPeer base = rig.connect("base");
            TcpPeer radio = rig.own(rig.served("radio", () -> TcpPeer.dial(rig.address("radio"))));
            TcpPeer phone = rig.own(rig.served("phone", () -> TcpPeer.dialThin(rig.address("phone"))));
            long first = millis();
            int last = SECONDS * 1000 - PERIOD_MILLIS;
            Future<List<Arrival>> paced =
                    readers.submit(() -> read(radio, Integer.MAX_VALUE, tow -> tow >= last - 1000));
            Future<List<Arrival>> stalled = readers.submit(() -> {
                sleepUntil(first + 30_000);
                return read(phone, 40_000, tow -> tow == last);
            });

            for (int tow = 0; tow <= last; tow += PERIOD_MILLIS) {
                sleepUntil(first + tow);
                sentAt.put(tow, millis());
                base.send(Samples.rtcmEpoch(1, tow, 5));
            }

            List<Arrival> onAir = paced.get(30, TimeUnit.SECONDS);
            for (List<Arrival> epoch : wholeEpochs(onAir)) {
                assertThat(age(epoch.get(4))).isLessThan(MAX_AGE_MILLIS + 1000 * EPOCH_BYTES / PACE + SLACK_MILLIS);
            }
            assertThat(onAir.stream()
                                    .filter(each -> each.millis - first <= SECONDS * 1000)
                                    .count()
                            * 240.0
                            / SECONDS
                            / PACE)
                    .isBetween(0.8, 1.02);

            // What the kernel held, read at 40 kB/s, must take under 2 s; after it nothing is older than max-age.
            List<List<Arrival>> epochs = wholeEpochs(stalled.get(30, TimeUnit.SECONDS));
            assertThat(epochs.stream()
                            .map(epoch -> epoch.get(0))
                            .filter(each -> age(each) > MAX_AGE_MILLIS + SLACK_MILLIS))
                    .isNotEmpty()
                    .allMatch(stale -> stale.bytesBefore < 40_000);
            assertThat(rig.status("phone").get("epochs_dropped").asInt()).isGreaterThan(200);
        } finally {
            readers.shutdownNow();
        }
    }

    private long age(Arrival arrival) {
        return arrival.millis - sentAt.get(Samples.tow(arrival.frame));
    }

    private static List<List<Arrival>> wholeEpochs(List<Arrival> arrivals) {
        Map<Integer, List<Arrival>> epochs = new LinkedHashMap<>();
        arrivals.forEach(each -> epochs.computeIfAbsent(Samples.tow(each.frame), tow -> new ArrayList<>())
                .add(each));
        assertThat(arrivals.stream().map(each -> Samples.tow(each.frame))).isSorted();
        assertThat(epochs.values()).hasSizeGreaterThan(100).allMatch(epoch -> epoch.size() == 5);
        return List.copyOf(epochs.values());
    }

    /** Reads no faster than a rate, one frame's length at a time, to the end of an epoch whose time ends the test. */
    private List<Arrival> read(TcpPeer peer, int bytesPerSecond, IntPredicate isLast) {
        List<Arrival> arrivals = new ArrayList<>();
        long begun = millis();
        try (Framer framer = new Framer()) {
            InputStream in = peer.socket().getInputStream();
            while (arrivals.isEmpty()
                    || arrivals.size() % 5 != 0
                    || !isLast.test(Samples.tow(arrivals.get(arrivals.size() - 1).frame))) {
                long bytes = 240L * arrivals.size();
                sleepUntil(begun + 1000 * bytes / bytesPerSecond);
                framer.feed(
                        Unpooled.wrappedBuffer(in.readNBytes(240)),
                        frame -> arrivals.add(new Arrival(millis(), bytes, frame)));
                assertThat(240L * arrivals.size()).as("whole frames only").isEqualTo(bytes + 240);
            }
            return arrivals;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private long millis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
    }

    private void sleepUntil(long millis) {
        while (millis() < millis) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(millis - millis()));
        }
    }
}
