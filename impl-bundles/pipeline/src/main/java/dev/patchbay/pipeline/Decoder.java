package dev.patchbay.pipeline;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.HexFormat;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Turns bytes into text, however they were saved. Without a byte-order mark, the first bytes beyond ASCII decide between
 * UTF-8 and Windows-1252. A byte that fits no character becomes half a surrogate pair, which no sound text holds: so
 * its record alone is rejected, and the byte is not lost.
 */
final class Decoder extends Reader {
    private static final int BUFFER = 1 << 16;

    private final InputStream in;
    private final Consumer<String> notes;
    private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER).flip();
    private final CharBuffer chars = CharBuffer.allocate(BUFFER).flip();
    private CharsetDecoder decoder;
    private boolean decided;
    private boolean ended;

    private Decoder(InputStream in, @Nullable Charset charset, Consumer<String> notes) {
        this.in = in;
        this.notes = notes;
        decided = charset != null;
        decoder = (charset == null ? UTF_8 : charset).newDecoder();
    }

    /** Decodes a stream that supports {@code mark}. A byte-order mark overrules the given character set. */
    static Reader of(InputStream in, @Nullable Charset given, Consumer<String> notes) throws IOException {
        in.mark(4);
        String start = HexFormat.of().formatHex(in.readNBytes(4));
        in.reset();
        if (start.equals("504b0304") || start.equals("d0cf11e0")) {
            throw new IOException("it is a workbook or a zip archive, not text. Save it as CSV, or unpack it.");
        }
        if (start.startsWith("efbbbf")) {
            in.skipNBytes(3);
            return new Decoder(in, UTF_8, notes);
        }
        if (start.startsWith("fffe") || start.startsWith("feff")) {
            in.skipNBytes(2);
            return new Decoder(in, start.startsWith("fffe") ? UTF_16LE : UTF_16BE, notes);
        }
        Charset unmarked = start.matches("..00..00") ? UTF_16LE : start.matches("00..00..") ? UTF_16BE : null;
        return new Decoder(in, given != null ? given : unmarked, notes);
    }

    @Override
    public int read(char[] into, int offset, int length) throws IOException {
        while (length > 0 && !chars.hasRemaining()) {
            if (ended) {
                return -1;
            }
            refill();
        }
        int count = Math.min(length, chars.remaining());
        chars.get(into, offset, count);
        return count;
    }

    private void refill() throws IOException {
        bytes.compact();
        int count = in.read(bytes.array(), bytes.position(), bytes.remaining());
        ended = count < 0;
        bytes.position(bytes.position() + Math.max(count, 0)).flip();
        if (!decided) {
            decide();
        }
        decode(decoder, bytes);
    }

    private void decode(CharsetDecoder with, ByteBuffer from) {
        chars.clear();
        for (CoderResult result = with.decode(from, chars, ended);
                result.isError();
                result = with.decode(from, chars, ended)) {
            for (int i = 0; i < result.length(); i++) {
                chars.put((char) (Character.MIN_LOW_SURROGATE + Byte.toUnsignedInt(from.get())));
            }
        }
        chars.flip();
    }

    private void decide() {
        decode(UTF_8.newDecoder(), bytes.duplicate());
        int sound = 0;
        int broken = 0;
        for (int i = 0; i < chars.limit(); i++) {
            if (chars.get(i) >= 0x80) {
                if (Character.isLowSurrogate(chars.get(i))
                        && (i == 0 || !Character.isHighSurrogate(chars.get(i - 1)))) {
                    broken++;
                } else {
                    sound++;
                }
            }
        }
        decided = sound + broken > 0;
        if (broken > sound) {
            decoder = Charset.forName("windows-1252").newDecoder();
            notes.accept("not UTF-8, so read as Windows-1252; --encoding sets another");
        }
    }

    /** Whether text has half a surrogate pair. */
    static boolean isDamaged(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (Character.isSurrogate(text.charAt(i))) {
                return text.codePoints().anyMatch(point -> Character.getType(point) == Character.SURROGATE);
            }
        }
        return false;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
