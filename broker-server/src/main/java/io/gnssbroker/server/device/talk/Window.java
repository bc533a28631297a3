package io.gnssbroker.server.device.talk;

import io.gnssbroker.frame.Frame;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Keeps several questions in flight, and hands their answers on in order. It belongs to one thread. */
public final class Window<T> {
    /** About 4 kB of file requests: what a receiver's input buffer holds, and a third of a second at 115200 baud. */
    private static final int MAX_IN_FLIGHT = 16;

    /** Answers that wait behind a missing one. */
    private static final int MAX_HELD = 256;

    /** A request counts as lost once one that went this many later is answered. */
    private static final int OVERTAKEN = 3;

    /** Takes the answers. */
    public interface Sink<T> {
        /** Returns whether to go on. */
        boolean accept(T answer) throws IOException;
    }

    private final class Slot {
        final Question<T> question;
        final long firstTurn = turn;
        long lastTurn;

        @Nullable
        T answer;

        Slot(Question<T> question) {
            this.question = question;
        }
    }

    private final Conversation conversation;
    private final Deque<Slot> slots = new ArrayDeque<>();
    private long turn;
    private int inFlight;

    private Window(Conversation conversation) {
        this.conversation = conversation;
    }

    /** Asks the questions numbered from 0 up to {@code count}, or until the sink has had enough. */
    public static <T> void run(Conversation conversation, int count, IntFunction<Question<T>> questions, Sink<T> sink)
            throws IOException {
        new Window<T>(conversation).run(count, questions, sink);
    }

    private void run(int count, IntFunction<Question<T>> questions, Sink<T> sink) throws IOException {
        long lastAnswer = System.nanoTime();
        for (int next = 0; next < count || !slots.isEmpty(); ) {
            for (; next < count && inFlight < MAX_IN_FLIGHT && slots.size() < MAX_HELD; inFlight++) {
                slots.add(new Slot(questions.apply(next++)));
                send(slots.getLast());
            }
            long left = conversation.timeout().toNanos() - (System.nanoTime() - lastAnswer);
            if (left <= 0) {
                throw conversation.silence(slots.getFirst().question.about());
            }
            Optional<Slot> answered = conversation.await(this::match, conversation.retry());
            if (answered.isPresent()) {
                lastAnswer = System.nanoTime();
            }
            resendUpTo(answered.map(slot -> slot.firstTurn - OVERTAKEN).orElse(turn));
            for (T answer; !slots.isEmpty() && (answer = slots.getFirst().answer) != null; slots.removeFirst()) {
                if (!sink.accept(answer)) {
                    return;
                }
            }
        }
    }

    private @Nullable Slot match(Frame frame) throws DeviceException {
        for (Slot slot : slots) {
            if (slot.answer == null && (slot.answer = slot.question.reply().read(frame)) != null) {
                inFlight--;
                return slot;
            }
        }
        return null;
    }

    private void resendUpTo(long lastLostTurn) throws IOException {
        for (Slot slot : slots) {
            if (slot.answer == null && slot.lastTurn <= lastLostTurn) {
                send(slot);
            }
        }
    }

    private void send(Slot slot) throws IOException {
        slot.lastTurn = turn++;
        for (Frame frame : slot.question.request()) {
            conversation.tell(frame);
        }
    }
}
