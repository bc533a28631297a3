package io.gnssbroker.route;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.ImmediateEventExecutor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AudienceTest {
    private static final EventExecutor LOOP = ImmediateEventExecutor.INSTANCE;

    private final Audience<String> audience = new Audience<>();

    private static final class Diary implements Audience.Listener<String> {
        final List<String> events = new ArrayList<>();

        @Override
        public void accept(String message) {
            events.add(message);
        }

        @Override
        public void flush() {
            events.add("flush");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 127, 128, 129, 1000})
    void everyListenerFlushesOnceAfterEachMessage(int count) {
        List<Diary> diaries =
                IntStream.range(0, count).mapToObj(i -> new Diary()).toList();
        diaries.forEach(diary -> audience.add(LOOP, diary));

        audience.tell("one");
        audience.tell("two");

        assertThat(diaries)
                .allSatisfy(diary -> assertThat(diary.events).containsExactly("one", "flush", "two", "flush"));
    }

    @Test
    void aListenerThatThrowsLeavesNoOtherHoldingTheMessage() {
        Diary diary = new Diary();
        audience.add(LOOP, diary);
        audience.add(LOOP, message -> {
            throw new IllegalStateException();
        });

        assertThatIllegalStateException().isThrownBy(() -> audience.tell("one"));

        assertThat(diary.events).containsExactly("one", "flush");
    }

    @Test
    void aPlainConsumerListensUntilItIsRemoved() {
        List<String> heard = new ArrayList<>();
        Consumer<String> listener = heard::add;

        audience.add(LOOP, listener);
        audience.tell("one");
        audience.remove(LOOP, listener);
        audience.tell("two");

        assertThat(heard).containsExactly("one");
        assertThat(audience.isEmpty()).isTrue();
    }
}
