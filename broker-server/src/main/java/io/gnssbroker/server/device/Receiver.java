package io.gnssbroker.server.device;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.SbpVersion;
import io.gnssbroker.server.device.sbp.Piksi;
import io.gnssbroker.server.device.sbp.Setting;
import io.gnssbroker.server.device.talk.Conversation;
import io.gnssbroker.server.device.talk.Question;
import io.gnssbroker.server.device.ubx.Ublox;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What can be asked of a receiver whose make is not known yet. It belongs to its conversation's thread. */
public record Receiver(Conversation conversation) {
    /** Returns make, model, firmware and protocol, and whatever else the receiver tells. */
    public Map<String, String> describe() throws IOException {
        Question<Frame> sentence = Poll.proprietary("PUBX,00");
        Optional<Object> answer = conversation.ask(greeting("SBP, UBX or NMEA").before(sentence));
        if (answer.isEmpty()) {
            // The sentence may only have been quicker.
            answer = conversation.askIfKnown(greeting("NMEA"), sentence);
        }
        if (answer.isPresent()) {
            return answer.get() instanceof SbpVersion version
                    ? new Piksi(conversation, version).describe()
                    : Ublox.describe((Message) answer.get());
        }
        Map<String, String> info = new LinkedHashMap<>();
        info.put("make", "u-blox");
        info.put("model", "unknown");
        info.put("firmware", "unknown");
        info.put("protocol", "nmea");
        return info;
    }

    /** Returns the receiver as a Piksi if it speaks SBP, and nothing if it speaks UBX. */
    public Optional<Piksi> asPiksi() throws IOException {
        return conversation.ask(greeting("SBP or UBX")) instanceof SbpVersion version
                ? Optional.of(new Piksi(conversation, version))
                : Optional.empty();
    }

    /** The answer is a version of SBP, or a MON-VER. */
    private static Question<Object> greeting(String protocols) {
        Question<SbpVersion> sbp = Piksi.greeting();
        Question<Message> ubx = Ublox.greeting();
        List<Frame> both = new ArrayList<>(sbp.request());
        both.addAll(ubx.request());
        return new Question<>("a question in " + protocols, both, frame -> {
            Object version = sbp.reply().read(frame);
            return version != null ? version : ubx.reply().read(frame);
        });
    }

    /** Restarts the receiver, and with {@code erase} has it forget its configuration. */
    public void reset(boolean erase) throws IOException {
        Optional<Piksi> piksi = asPiksi();
        if (piksi.isPresent()) {
            piksi.get().reset(erase);
        } else {
            new Ublox(conversation).reset(erase);
        }
    }

    /** Throws an {@link IllegalArgumentException} unless {@link #send} takes this order. */
    public static Order sendable(Order order) {
        if (order.frames().stream().anyMatch(frame -> frame.protocol() == Protocol.RAW)) {
            throw new IllegalArgumentException(
                    "these bytes are not whole frames with valid checksums; only 'init' sends such");
        }
        return order;
    }

    /** Sends a message. Returns {@code accepted} if the receiver has said so, and {@code sent} if it never does. */
    public String send(Order order) throws IOException {
        Setting setting = order.setting();
        if (setting != null) {
            Piksi.meet(conversation).set(setting);
            return "accepted";
        }
        Ublox ublox = new Ublox(conversation);
        for (Frame frame : order.frames()) {
            if (Ublox.isAcknowledged(frame)) {
                ublox.demand(frame);
            } else {
                conversation.tell(frame);
            }
        }
        return order.frames().stream().allMatch(Ublox::isAcknowledged) ? "accepted" : "sent";
    }
}
