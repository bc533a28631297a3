package io.gnssbroker.server.udp;

import io.gnssbroker.server.net.Sockets;
import io.netty.buffer.ByteBuf;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.concurrent.TimeUnit;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Proves that a peer really gets what is sent to its address: it must send back a line that only that address was
 * told. Nothing is remembered per peer, so forged datagrams fill no table. Owned by its socket's loop.
 */
final class Challenge {
    /** The length of a line. Shorter datagrams are not answered, so that an answer never amplifies. */
    static final int LENGTH = 23;

    private static final String PREFIX = "lease ";
    private static final long PERIOD = TimeUnit.SECONDS.toNanos(30);

    private final Mac mac;

    Challenge() {
        byte[] secret = new byte[32];
        new SecureRandom().nextBytes(secret);
        try {
            mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(secret, "HmacSHA256"));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every Java has HmacSHA256", e);
        }
    }

    /** Returns whether a datagram is a line of this kind, whoever made it. Answering one could start a ping-pong. */
    static boolean isLine(ByteBuf datagram) {
        return datagram.readableBytes() == LENGTH
                && datagram.toString(StandardCharsets.US_ASCII).startsWith(PREFIX);
    }

    byte[] lineFor(InetSocketAddress peer, long now) {
        String subject = Sockets.text(peer) + " " + Math.floorDiv(now, PERIOD);
        byte[] digest = mac.doFinal(subject.getBytes(StandardCharsets.US_ASCII));
        return (PREFIX + HexFormat.of().formatHex(digest, 0, 8) + "\n").getBytes(StandardCharsets.US_ASCII);
    }

    boolean isAnswer(byte[] line, InetSocketAddress peer, long now) {
        return MessageDigest.isEqual(line, lineFor(peer, now))
                || MessageDigest.isEqual(line, lineFor(peer, now - PERIOD));
    }
}
