package io.gnssbroker.message;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.frame.Protocol;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class SentenceTest {
    /** Builds a frame from the fields alone, and returns what that decodes to. */
    private static JsonNode throughFields(Frame frame) {
        ObjectNode json = (ObjectNode) Json.tree(frame);
        json.remove("sentence");
        return Json.tree(Json.READER.read(json.toString()));
    }

    private static void assertSameFields(JsonNode actual, JsonNode expected) {
        assertThat(actual.get("fields")
                        .equals(
                                (a, b) -> a.equals(b) || (a.isNumber() && b.isNumber() && a.asDouble() == b.asDouble())
                                        ? 0
                                        : 1,
                                expected.get("fields")))
                .as("%s and %s", actual, expected)
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            $GPGGA,092725.00,4717.11399,N,00833.91590,E,1,8,1.01,499.6,M,48.0,M,,0*5B | lat | 47.2852331667
            $GPGLL,4717.11364,N,00833.91565,E,092321.00,A,A*60 | time | '09:23:21'
            $GPGLL,,,,,,V,N*64 | lon | null
            $GPGSA,A,3,23,29,07,08,09,18,26,28,,,,,1.94,1.18,1.54*0D | svid | [23,29,7,8,9,18,26,28,null,null,null,null]
            $GPGSV,3,2,10,10,07,189,,05,05,220,,09,34,274,42,18,25,309,44*72 | cno | [null,null,42,44]
            $GPRMC,083559.00,A,4717.11437,N,00833.91522,E,0.004,77.52,091202,,,A*57 | date | '2002-12-09'
            $GPVTG,77.52,T,,M,0.004,N,0.008,K,A*06 | sogk | 0.008
            $GPGRS,082632.00,1,0.54,0.83,1.00,1.02,-2.12,2.64,-0.71,-1.18,0.25,,,*70 | residual/4 | -2.12
            $GPGST,082356.00,1.8,,,,1.7,1.3,2.2*7E | stdAlt | 2.2
            $GPZDA,082710.00,16,09,2002,00,00*64 | month | 9
            $GPGBS,235458.00,1.4,1.3,3.1,03,,-21.4,3.8*5B | bias | -21.4
            $GPDTM,999,CH95,0.08,N,0.07,E,-47.7,W84*1C | refDatum | 'W84'
            $EIGPQ,RMC*3A | msgId | 'RMC'
            $GPTXT,01,01,02,u-blox ag - www.u-blox.com*50 | text | 'u-blox ag - www.u-blox.com'
            $PUBX,00,081350.00,4717.113210,N,00833.915187,E,546.589,G3,2.1,2.0,0.007,77.52,0.007,,0.92,1.19,0.77,9,0,0*5F | TDOP | 0.77
            $PUBX,04,073731.00,091202,113851.00,1196,113851.00,1930035,-2660.664,43,*3C | clkDrift | -2660.664
            $PUBX,04*37 | msgId | '04'
            $PUBX,40,GLL,1,0,0,0,0,0*5D | rddc | 1
            $PUBX,41,1,0007,0003,19200,0*25 | baudRate | 19200
            """)
    void theSpecificationsExamplesDecode(String sentence, String field, String value) {
        Frame frame = Frames.split((sentence + "\r\n").getBytes(StandardCharsets.US_ASCII))
                .get(0);
        JsonNode json = Json.tree(frame);

        assertThat(json.at("/fields/" + field)).isEqualTo(Json.parse(value));
        assertThat(json.has("error")).isFalse();
        assertSameFields(throughFields(frame), json);
    }

    @Test
    void theTableHasEveryPromisedSentence() {
        assertThat(Table.of(Protocol.NMEA).messages)
                .extracting(type -> type.name)
                .containsExactlyInAnyOrder(
                        "GGA GLL GSA GSV RMC VTG GRS GST ZDA GBS DTM GPQ TXT GNS HDT THS VLW PUBX".split(" ", -1));
        assertThat(Messages.named(Protocol.NMEA, "PUBX").layouts()).hasSize(6);
    }

    @Test
    void everyLayoutRoundTripsRandomValuesThroughItsFields() {
        Random random = new Random(3);
        for (MessageType type : Table.of(Protocol.NMEA).messages) {
            for (Layout layout : type.layouts()) {
                for (int i = 0; i < 30; i++) {
                    List<String> values =
                            new ArrayList<>(List.of(type.name.equals("PUBX") ? "PUBX" : "GN" + type.name));
                    addRandom(layout.struct(), random, values);
                    Frame frame = Frames.nmea(String.join(",", values));
                    assertThat(Sentence.of(frame).layout).isEqualTo(layout);
                    assertSameFields(throughFields(frame), Json.tree(frame));
                }
            }
        }
    }

    private static void addRandom(Struct struct, Random random, List<String> values) {
        for (Field field : struct.fields) {
            for (int left = field.kind == Kind.STRUCT ? random.nextInt(5) : field.count.first(); left > 0; left--) {
                if (field.kind == Kind.STRUCT) {
                    addRandom(field.struct(), random, values);
                } else if (field.notes.range() != null) {
                    values.add(format("%02d", field.notes.range().min()));
                } else if (field.name.matches("NS|EW")) {
                    values.add(String.valueOf(field.name.charAt(random.nextInt(2))));
                } else {
                    values.add(random.nextInt(5) == 0 ? "" : randomValue(field.kind, random));
                }
            }
        }
    }

    private static String randomValue(Kind kind, Random random) {
        return switch (kind) {
            case INT -> format("%03d", random.nextInt(400));
            case DEC -> format("%+.3f", random.nextGaussian() * 100);
            case TIME -> format("%02d%02d%06.3f", random.nextInt(24), random.nextInt(60), random.nextDouble() * 59);
            case DATE -> format("%02d%02d%02d", 1 + random.nextInt(28), 1 + random.nextInt(12), random.nextInt(100));
            case LAT -> format("%02d%010.7f", random.nextInt(90), random.nextDouble() * 59);
            case LON -> format("%03d%010.7f", random.nextInt(180), random.nextDouble() * 59);
            default -> "a\"\\" + random.nextInt(10);
        };
    }

    private static String format(String format, Object... values) {
        return String.format(Locale.ROOT, format, values);
    }

    @Test
    void anUnknownSentenceGivesValuesThatEncodeBack() {
        Frame frame = Frames.nmea("PGRME,15.0,M,,x y");
        JsonNode json = Json.tree(frame);

        assertThat(json.get("values")).isEqualTo(Json.parse("['15.0','M','','x y']"));
        assertThat(json.get("sender").isNull()).isTrue();
        assertThat(throughFields(frame)).isEqualTo(json);
    }

    @Test
    void anUnreadableFieldIsNullAndSparesTheRest() {
        JsonNode json = Json.tree(Frames.nmea("GPRMC,235960.5,A,4717.1,S,00833.9,W,.5,+07.,310299"));

        assertThat(json.get("fields"))
                .isEqualTo(
                        Json.parse(
                                "{'time':'23:59:60.500000','status':'A','lat':-47.285,'NS':'S','lon':-8.565,'EW':'W','spd':0.5,'cog':7,'date':null}"));
        assertThat(json.get("error").asString()).isEqualTo("field date is unreadable");
    }

    @Test
    void aBuiltSentenceIsPaddedAsReceiversExpect() {
        Frame frame = Messages.nmea(
                "GP", "GGA", Map.of("time", LocalTime.of(9, 5), "lat", -7.5, "lon", 8.0001, "quality", 1, "numSV", 8));
        Sentence sentence = Sentence.of(frame);

        assertThat(sentence).hasToString("GPGGA,090500.00,0730.00000,S,00800.00600,E,1,08");
        assertThat(sentence.getTime("time")).isEqualTo("09:05");
        assertThat(sentence.getDouble("lat")).isEqualTo(-7.5);
        assertThat(sentence.getDouble("alt")).isNaN();
        assertThat(Sentence.of(Messages.nmea("GN", "RMC", Map.of("date", LocalDate.of(1999, 8, 22))))
                        .getDate("date"))
                .isEqualTo("1999-08-22");
    }

    @Test
    void textCannotBreakOutOfItsField() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Messages.nmea("GP", "HDT", Map.of("headingTu", "T,1")))
                .withMessageStartingWith("field headingTu: expected printable ASCII");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Messages.nmea("GP", "GLL", Map.of("lat", 1, "NS", "S")))
                .withMessageStartingWith("field NS: it disagrees");
    }
}
