package io.gnssbroker.convert;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import java.time.Clock;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A finished conversion, with all that the converter said. */
final class Run implements ConversionListener {
    static final Clock CLOCK = Clock.fixed(Instant.parse("2026-12-16T12:00:00Z"), ZoneOffset.UTC);

    final List<Frame> frames = new ArrayList<>();
    final Map<Omission, Integer> leftOut = new EnumMap<>(Omission.class);
    final List<String> weeks = new ArrayList<>();

    /** Converts as a live link does. */
    static Run of(List<Frame> input, Target target) {
        return of(input, target, null, CLOCK);
    }

    static Run of(List<Frame> input, Target target, @Nullable LocalDate date, Clock clock) {
        Run run = new Run();
        return run.convert(input, new Converter(target, date, clock, run));
    }

    /** Converts as the command does, looking ahead for the week. */
    static Run ofRecording(List<Frame> input, Target target) {
        Run run = new Run();
        Converter converter = new Converter(target, null, CLOCK, run);
        for (Frame frame : input) {
            if (converter.preview(frame)) {
                break;
            }
        }
        return run.convert(input, converter);
    }

    static Message read(Frame frame) {
        return Objects.requireNonNull(Messages.read(frame));
    }

    static List<Frame> only(List<Frame> frames, Protocol protocol) {
        return frames.stream().filter(frame -> frame.protocol() == protocol).toList();
    }

    static List<Message> messages(List<Frame> frames, int... types) {
        return frames.stream()
                .filter(frame -> Arrays.stream(types).anyMatch(type -> type == frame.type()))
                .map(Run::read)
                .toList();
    }

    List<Message> messages(int... types) {
        return messages(frames, types);
    }

    List<Integer> types() {
        return frames.stream().map(Frame::type).toList();
    }

    int signalsLeftOut() {
        return leftOut.entrySet().stream()
                .filter(entry -> entry.getKey().unit().equals("signal"))
                .mapToInt(Map.Entry::getValue)
                .sum();
    }

    @Override
    public void leftOut(Omission reason, String what) {
        leftOut.merge(reason, 1, Integer::sum);
    }

    @Override
    public void weekChosen(WeekSource source, int gpsWeek, LocalDate date) {
        weeks.add(source + " " + gpsWeek + " " + date);
    }

    private Run convert(List<Frame> input, Converter converter) {
        input.forEach(frame -> converter.accept(frame, frames::add));
        converter.finish(frames::add);
        return this;
    }
}
