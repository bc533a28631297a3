package io.gnssbroker.server.decode;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Pattern;

/** Says what a file with no frames in it probably is, and what to do about that. */
final class Lookalikes {
    private record Guess(String pattern, String advice) {}

    private static final List<Guess> GUESSES = List.of(
            new Guess(
                    "\\A(PK\\x03\\x04|BZh[1-9]|\\xFD7zXZ|\\x28\\xB5\\x2F\\xFD|7z\\xBC\\xAF|\\x1F\\x9D)",
                    "an archive other than gzip; unpack it first"),
            new Guess(
                    "RINEX VERSION / TYPE|CRINEX VERS",
                    "RINEX, which is made from a receiver's output; give that output instead"),
            new Guess(
                    "(?m)\\A(SOURCETABLE 200|STR;)|^ENDSOURCETABLE",
                    "an NTRIP sourcetable, which a caster sends when it lacks the mountpoint"),
            new Guess("\\A(\\xEF\\xBB\\xBF)?\\s*\\[?\\s*\\{\\s*\"", "JSON; 'encode' turns JSON into frames"),
            new Guess(
                    "\\$[A-Z][A-Z0-9]{2,},[ -#%-)+-~]*\\*\\p{XDigit}{2}",
                    "NMEA sentences whose checksums are wrong, as after editing, or that lack line ends"),
            new Guess(
                    "(?m)\\$[A-Z][A-Z0-9]{2,},[ -#%-)+-~]*$",
                    "NMEA sentences with no checksum; 'decode --nmea-checksum optional' reads them"),
            new Guess("(?m)^!AIVD[MO],", "AIS sentences, which are not read"),
            new Guess(
                    "(?m)^(\\xEF\\xBB\\xBF)?(\\p{XDigit}{4,16}:? +)?((0x|\\\\x)?\\p{XDigit}{2}[ ,:]{0,2}){8}",
                    "hex text; turn it into bytes first, with 'xxd -r -p' or, if it has offsets, 'xxd -r'"),
            new Guess("\\A(HTTP/1\\.|\\s*<(!DOCTYPE|html))", "a web server's reply, not the data"),
            new Guess("(?s)(\\xAA\\x44[\\x12\\x13].*?){3}", "NovAtel's binary format, which is not read"),
            new Guess("(?s)(\\xB0\\xB3\\xA0\\xA2.*?){3}", "SiRF's binary format, which is not read"),
            new Guess(
                    "(?s)(\\$@..[^\\x00][\\x0F\\x10\\x16\\x17].*?){3}",
                    "Septentrio's binary format, which is not read"));

    private Lookalikes() {}

    /** Returns the rest of a sentence that starts "it looks like". */
    static String describe(byte[] head) {
        String text = new String(head, StandardCharsets.ISO_8859_1);
        for (Guess guess : GUESSES) {
            if (Pattern.compile(guess.pattern).matcher(text).find()) {
                return guess.advice;
            }
        }
        return text.chars().allMatch(c -> isText((byte) c))
                ? "plain text"
                : "binary data of another protocol, or a recording made at the wrong baud rate";
    }

    /** Returns whether a byte can be part of text in ASCII, UTF-8 or a code page. */
    static boolean isText(byte b) {
        return b < 0 || b >= ' ' || b == '\n' || b == '\r' || b == '\t';
    }
}
