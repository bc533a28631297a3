package io.gnssbroker.message;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.netty.buffer.Unpooled;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class JsonTest {
    private static Frame sbp(int type, String payload) {
        return Frames.sbp(type, 7, Unpooled.wrappedBuffer(HexFormat.of().parseHex(payload)));
    }

    private static void assertEndsWithAndEncodesBack(Frame frame, String end) {
        assertThat(Json.text(frame).replace('"', '\'')).endsWith(end);
        assertThat(Json.READER.read(Json.text(frame)).bytes()).isEqualTo(frame.bytes());
    }

    @Test
    void theDaemonsEnvelopeComesFirst() {
        Frame frame = Json.frame("55 0b02 cc04 14 703dd018 cfefffff efe8ffff f0180000 0000 05 00 15dc");
        Envelope envelope = new Envelope(
                "rover/sbp/1228/MSG_BASELINE_ECEF",
                "rover",
                Instant.parse("2026-01-05T10:00:00.123456789Z"),
                "[::1]:5");

        assertThat(Json.text(new JsonWriter().write(frame, envelope)).replace('"', '\''))
                .isEqualTo("""
                {'topic':'rover/sbp/1228/MSG_BASELINE_ECEF','source':'rover','time':'2026-01-05T10:00:00.123456Z',\
                'peer':'[::1]:5','protocol':'sbp','sender':1228,'type':523,'name':'MSG_BASELINE_ECEF',\
                'fields':{'tow':416300400,'x':-4145,'y':-5905,'z':6384,'accuracy':0,'n_sats':5,'flags':0}}""");
    }

    @Test
    void shortLongAndUnknownPayloadsLoseNothing() {
        assertEndsWithAndEncodesBack(
                sbp(0xFFFF, "01"),
                "'error':'no layout of MSG_HEARTBEAT fits this payload of 1 bytes','payload':'AQ=='}");
        assertEndsWithAndEncodesBack(sbp(0xFFFF, "0100000002"), "'fields':{'flags':1},'extra':'Ag=='}");
        assertEndsWithAndEncodesBack(sbp(0x1234, "01"), "'type':4660,'name':'4660','payload':'AQ=='}");
        assertEndsWithAndEncodesBack(Json.frame("D3000047EA4B"), "'sender':null,'type':0,'name':'0','payload':''}");
    }

    @Test
    void thePayloadOptionAddsItToFields() {
        assertThat(Json.text(new JsonWriter().payload(true).write(sbp(0xFFFF, "01000000"))))
                .endsWith("{\"flags\":1},\"payload\":\"AQAAAA==\"}");
    }

    @Test
    void whatJsonHasNoNumberForIsAString() {
        assertEndsWithAndEncodesBack(
                sbp(0x0048, "000000000000f87f" + "000000000000f0ff" + "010000000000f0ff"),
                "{'x':'NaN','y':'-Infinity','z':'NaN(0xfff0000000000001)'}}");
        assertEndsWithAndEncodesBack(sbp(0xFF08, "ffffffffffffffff00"), "{'time':'18446744073709551615','flags':0}}");
    }

    @Test
    void pythonsBareNanIsTaken() {
        Message position = Messages.read(Json.encode("{'msg_type':72,'x':NaN,'y':-Infinity,'z':1}"));
        assertThat(position.getDouble("x")).isNaN();
        assertThat(position.getDouble("y")).isEqualTo(Double.NEGATIVE_INFINITY);
    }

    @Test
    void anyBytesMakeAString() {
        assertEndsWithAndEncodesBack(sbp(0x0401, "06" + "41005cff0a"), "'text':'A\\u0000\\\\\\u00ff\\n'}}");
        assertEndsWithAndEncodesBack(
                Messages.rtcm3(1029, Map.of("text", "\u00e9\u20ac")), "'text_length':5,'text':'\u00e9\u20ac'}}");
    }

    @Test
    void aNegativeZeroSurvivesJq() {
        Frame frame = Messages.rtcm3(1020, Map.of("ax", -0.0));
        assertThat(Json.READER.read(Json.text(frame).replace("-0.0", "-0")).bytes())
                .isEqualTo(frame.bytes())
                .isNotEqualTo(Messages.rtcm3(1020, Map.of()).bytes());
    }

    @ParameterizedTest
    @CsvSource({
        "4E45000000020000000000, none",
        "4E45000001020000000000A6771C, crc24q",
        "4E450000010200000000001C77A6, crc24q-big-endian"
    })
    void neKeepsItsKindOfChecksum(String hex, String checksum) {
        assertEndsWithAndEncodesBack(Json.frame(hex), "'checksum':'" + checksum + "','fields':{'version':0}}");
    }

    @Test
    void theFlatFormEncodesWithoutItsPayloadAndInsideALoggersWrapper() {
        byte[] heartbeat = sbp(0xFFFF, "05000000").bytes();
        assertThat(Json.encode("{'msg_type':65535,'sender':7,'flags':5}").bytes())
                .isEqualTo(heartbeat);
        assertThat(Json.encode("{'time':'x','data':{'msg_type':65535,'sender':7,'payload':'BQAAAA=='}}")
                        .bytes())
                .isEqualTo(heartbeat);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {'protocol':'sbp','name':'MSG_AGE_CORRECTIONS','fields':{'tow':1}} | field age: it is missing or null
            {'protocol':'sbp','name':'MSG_HEARTBEAT','fields':{'flags':1.5}} | field flags: expected a whole number, not 1.5
            {'protocol':'sbp','name':'MSG_PPS_TIME','fields':{'time':-1,'flags':0}} | field time: -1 is out of range
            {'protocol':'sbp','name':'MSG_HEARTBEAT','type':1,'payload':''} | field name: MSG_HEARTBEAT is type 65535, not 1
            {'protocol':'sbp','type':1,'fields':{}} | sbp type 1 has no layout
            {'protocol':'sbp','type':1,'payload':'?'} | field payload: expected base64
            {'protocol':'sbp','type':1,'sender':70000,'payload':''} | field sender: 70000 is outside
            {'protocol':'ubx','name':'NAV-FOO','fields':{}} | no ubx layout is named
            {'protocol':'ubx','name':'CFG-RATE','layout':'x','fields':{}} | CFG-RATE has no layout
            {'protocol':'nmea','sentence':'$GPHDT,1,T*00'} | field sentence: it is not one whole frame
            {'name':'MSG_OBS'} | field protocol: it is missing
            """)
    void anObjectThatGivesNoFrameSaysWhy(String json, String complaint) {
        assertThatIllegalArgumentException().isThrownBy(() -> Json.encode(json)).withMessageStartingWith(complaint);
    }

    @Test
    void theCatalogueGivesUnitsScalesAndMeanings() {
        JsonNode catalogue = Json.MAPPER.readTree(Catalogue.json());
        Map<String, JsonNode> byName = catalogue
                .get("messages")
                .valueStream()
                .collect(Collectors.toMap(message -> message.get("name").asString(), message -> message));

        assertThat(byName.get("MSG_OBS").at("/fields/1/fields/0"))
                .isEqualTo(Json.parse("{'name':'P','type':'u32','scale':0.02,'unit':'m'}"));
        assertThat(byName.get("MSG_POS_LLH").at("/fields/7/bits/0/values/4").asString())
                .isEqualTo("fixed RTK");
        assertThat(byName.get("1005").at("/fields/0/df").asString()).isEqualTo("DF003");
        assertThat(byName.get("GSV").at("/fields/4"))
                .isEqualTo(Json.parse("{'name':'elv','type':'int','array':true,'unit':'deg'}"));
        assertThat(byName.get("CFG-RATE").at("/layouts/0/name").asString()).isEqualTo("poll");
        assertThat(catalogue.get("ubx_config_keys").size()).isGreaterThanOrEqualTo(135);
    }
}
