package io.gnssbroker.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBufAllocator;
import org.junit.jupiter.api.Test;

class LeakCheckTest {
    @Test
    void noticesABufferThatIsNeverReleased() throws InterruptedException {
        ByteBufAllocator.DEFAULT.directBuffer(8).writeByte(1);

        assertThat(LeakCheck.collect()).singleElement().asString().contains("noticesABufferThatIsNeverReleased");
    }
}
