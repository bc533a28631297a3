package io.gnssbroker.frame;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a {@link Framer} looks for. Immutable. */
public final class Framing {
    private static final List<Syntax> SYNTAXES = List.of(
            SbpSyntax.INSTANCE, UbxSyntax.INSTANCE, NmeaSyntax.INSTANCE, Rtcm3Syntax.INSTANCE, NeSyntax.INSTANCE);

    /** Every protocol, with checksums required. NE frames with no CRC count after an NE version message. */
    public static final Framing ALL = new Framing(Set.of(), false);

    private final Set<Protocol> named;
    private final boolean nmeaChecksumOptional;
    private final @Nullable Syntax[] byFirstByte = new Syntax[256];

    private Framing(Set<Protocol> named, boolean nmeaChecksumOptional) {
        this.named = named;
        this.nmeaChecksumOptional = nmeaChecksumOptional;
        for (Syntax syntax : SYNTAXES) {
            if (named.isEmpty() || named.contains(syntax.protocol)) {
                byFirstByte[syntax.firstByte] = syntax;
            }
        }
        for (int b = 0; isRaw() && b < byFirstByte.length; b++) {
            byFirstByte[b] = RawSyntax.INSTANCE;
        }
    }

    /**
     * Looks for these protocols only. Naming NE admits its frames with no CRC from the start; {@link Protocol#RAW},
     * alone, passes each read on in pieces of up to 1,400 bytes.
     */
    public static Framing of(Set<Protocol> protocols) {
        if (protocols.isEmpty() || protocols.contains(Protocol.NAV)) {
            throw new IllegalArgumentException("name one or more of sbp, ubx, nmea, rtcm3 and ne, or raw");
        }
        if (protocols.contains(Protocol.RAW) && protocols.size() > 1) {
            throw new IllegalArgumentException("raw relays every byte unframed, so it cannot go with other protocols");
        }
        return new Framing(EnumSet.copyOf(protocols), false);
    }

    /** Also admits NMEA sentences that have no checksum. One with a wrong checksum is still refused. */
    public Framing withOptionalNmeaChecksum() {
        return new Framing(named, true);
    }

    /** Returns whether bytes pass unframed. */
    public boolean isRaw() {
        return named.contains(Protocol.RAW);
    }

    @Nullable
    Syntax startingWith(byte first) {
        return byFirstByte[first & 0xFF];
    }

    Scan newScan() {
        return new Scan(nmeaChecksumOptional, named.contains(Protocol.NE));
    }
}
