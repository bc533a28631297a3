package io.gnssbroker.convert;

import static io.gnssbroker.convert.GpsTime.DAY;
import static io.gnssbroker.convert.GpsTime.SECOND;
import static io.gnssbroker.convert.GpsTime.WEEK;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import io.gnssbroker.message.Sentence;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.Map;
import java.util.function.BiConsumer;

/** Reads the date and the leap seconds from the messages that tell them. Ephemerides give their own hints. */
final class TimeHints {
    private static final int GPS_START_MJD = 44_244;
    private static final int UTC_OFFSET_DECODED = 2;

    private static final Map<Protocol, Map<Integer, BiConsumer<Message, Calendar>>> READERS = Map.of(
            Protocol.SBP,
            Map.of(0x0102, TimeHints::gpsTime, 0x0103, TimeHints::utcTime),
            Protocol.UBX,
            Map.of(
                    0x0106, TimeHints::navSol,
                    0x0107, TimeHints::navPvt,
                    0x0120, TimeHints::navTimeGps,
                    0x0121, TimeHints::navTimeUtc,
                    0x0126, TimeHints::navTimeLs),
            Protocol.RTCM3,
            Map.of(1013, TimeHints::rtcmDate, 1029, TimeHints::rtcmDate));

    private TimeHints() {}

    /** Tells the calendar what a frame of any kind says about the time. */
    static void read(Frame frame, Calendar calendar) {
        if (frame.protocol() == Protocol.NMEA) {
            sentence(frame, calendar);
            return;
        }
        BiConsumer<Message, Calendar> reader =
                READERS.getOrDefault(frame.protocol(), Map.of()).get(frame.type());
        Message message = reader == null ? null : Messages.read(frame);
        if (reader != null && message != null && !message.names().isEmpty()) {
            reader.accept(message, calendar);
        }
    }

    private static void sentence(Frame frame, Calendar calendar) {
        String name = frame.sentenceName();
        if (!"RMC".equals(name) && !"ZDA".equals(name)) {
            return;
        }
        Sentence sentence = Sentence.of(frame);
        LocalTime time = sentence.getTime("time");
        if (time == null) {
            return;
        }
        if ("ZDA".equals(name)) {
            int year = (int) sentence.getDouble("year");
            int month = (int) sentence.getDouble("month");
            hint(year, month, (int) sentence.getDouble("day"), time.getHour(), time.getMinute(), calendar);
            return;
        }
        LocalDate date = sentence.getDate("date");
        if (date != null && "A".equals(sentence.getString("status"))) {
            calendar.hint(GpsTime.of(date.atTime(time)));
        }
    }

    private static void gpsTime(Message message, Calendar calendar) {
        if (message.getBoolean("flags.time_source")) {
            calendar.hint(message.getLong("wn") * WEEK + message.getLong("tow"));
        }
    }

    private static void utcTime(Message message, Calendar calendar) {
        // The second that is inserted has the old count and the new day's time.
        if (message.getInt("flags.utc_offset_source") == UTC_OFFSET_DECODED
                && message.getBoolean("flags.time_source")
                && message.getInt("seconds") < 60) {
            long seconds =
                    (message.getLong("hours") * 60 + message.getLong("minutes")) * 60 + message.getLong("seconds");
            long utc = seconds * SECOND + message.getLong("ns") / 1_000_000;
            long difference = GpsTime.since(utc, message.getLong("tow"));
            calendar.leapSeconds.declare((int) Math.round(difference / 1000.0), calendar.now());
        }
    }

    private static void navSol(Message message, Calendar calendar) {
        if (message.getBoolean("flags.wknSet") && message.getBoolean("flags.towSet")) {
            calendar.hint(message.getLong("week") * WEEK + message.getLong("iTOW"));
        }
    }

    private static void navPvt(Message message, Calendar calendar) {
        if (message.getBoolean("valid.validDate") && message.getBoolean("valid.validTime")) {
            ubxDate(message, calendar);
        }
    }

    private static void navTimeUtc(Message message, Calendar calendar) {
        if (message.getBoolean("validflags.validWKN") && message.getBoolean("validflags.validTOW")) {
            ubxDate(message, calendar);
        }
    }

    private static void navTimeGps(Message message, Calendar calendar) {
        if (message.getBoolean("valid.weekValid") && message.getBoolean("valid.towValid")) {
            long time = message.getLong("week") * WEEK + message.getLong("iTOW");
            calendar.hint(time);
            if (message.getBoolean("valid.leapSValid")) {
                calendar.leapSeconds.declare(message.getInt("leapS"), time);
            }
        }
    }

    private static void navTimeLs(Message message, Calendar calendar) {
        if (message.getBoolean("valid.validCurrLs")) {
            calendar.leapSeconds.declare(message.getInt("currLs"), calendar.now());
        }
    }

    private static void rtcmDate(Message message, Calendar calendar) {
        long time = (message.getLong("mjd") - GPS_START_MJD) * DAY + message.getLong("utc_second") * SECOND;
        if (time > 0) {
            calendar.hint(time);
            if (message.has("leap_seconds")) {
                calendar.leapSeconds.declare(message.getInt("leap_seconds"), time);
            }
        }
    }

    private static void ubxDate(Message message, Calendar calendar) {
        int year = message.getInt("year");
        int month = message.getInt("month");
        hint(year, month, message.getInt("day"), message.getInt("hour"), message.getInt("min"), calendar);
    }

    private static void hint(int year, int month, int day, int hour, int minute, Calendar calendar) {
        try {
            if (year > 1980 && year < 3000) {
                calendar.hint(GpsTime.of(LocalDate.of(year, month, day).atTime(hour, minute)));
            }
        } catch (DateTimeException expected) {
            // A receiver that does not know the date fills in zeros.
        }
    }
}
