package dev.patchbay.pipeline.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.patchbay.pipeline.setup.Binary;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Turns bytes into text, however they were saved. Without a byte-order mark, the first bytes beyond ASCII decide between
 * UTF-8 and Windows-1252. A byte that fits no character becomes half a surrogate pair, which no sound text holds: so
 * its record alone is rejected, and the byte is not lost.
 */
public final class Decoder extends Reader {
    /** Once a load is under way, fewer odd words than this are no reason to stop it. */
    private static final int FEW = 5;

    private static final Pattern WORD = Pattern.compile("[A-Za-z\\x{80}-\\x{10ffff}]++");

    /** What Western text has beyond ASCII, apart from letters. */
    private static final String PUNCTUATION =
            "\u2018\u2019\u201c\u201d\u201e\u00b4\u00b7\u2013\u2014\u2026\u00a0\u00ad\u00b0\u00d7\u00b1\u00ab\u00bb\u20ac\u00ae\u2122\u00b2\u00bd\u00a7";

    /** Byte-order marks, and then how ASCII looks without one. */
    private static final String[][] MARKS = {
        {"efbbbf", "UTF-8"},
        {"fffe0000", "UTF-32LE"},
        {"0000feff", "UTF-32BE"},
        {"fffe", "UTF-16LE"},
        {"feff", "UTF-16BE"},
        {"..000000", "UTF-32LE"},
        {"000000..", "UTF-32BE"},
        {"..00..00", "UTF-16LE"},
        {"00..00..", "UTF-16BE"}
    };

    private final InputStream in;
    private final Consumer<String> notes;
    private final ByteBuffer bytes;
    private final CharBuffer chars;
    private CharsetDecoder decoder;
    private boolean guessed;
    private boolean begun;
    private boolean decided;
    private boolean ended;

    /** Of all the text so far, the words beyond ASCII; and those among them that no Western language has. */
    private long words;

    private long odd;

    private Decoder(InputStream in, @Nullable Charset charset, Consumer<String> notes, int buffer) {
        bytes = ByteBuffer.allocate(buffer).flip();
        chars = CharBuffer.allocate(buffer * 2).flip();
        this.in = in;
        this.notes = notes;
        decided = charset != null;
        decoder = (charset == null ? UTF_8 : charset).newDecoder();
    }

    /** Decodes a stream that supports {@code mark}. A byte-order mark overrules the given character set. */
    public static Reader of(InputStream in, @Nullable Charset given, Consumer<String> notes, int buffer)
            throws IOException {
        in.mark(4);
        byte[] start = in.readNBytes(4);
        in.reset();
        // The usual beginning needs no second look.
        if (start.length < 2 || (start[0] > 0 && start[1] > 0)) {
            return new Decoder(in, given, notes, buffer);
        }
        String hex = HexFormat.of().formatHex(start);
        for (String[] mark : MARKS) {
            if (hex.matches(mark[0] + ".*") && (given == null || !mark[0].contains("."))) {
                in.skipNBytes(mark[0].contains(".") ? 0 : mark[0].length() / 2);
                return new Decoder(in, Charset.forName(mark[1]), notes, buffer);
            }
        }
        return new Decoder(in, given, notes, buffer);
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
        Optional<String> binary = begun
                ? Optional.empty()
                : Binary.kindOf(bytes, !decided || decoder.charset().equals(UTF_8));
        if (binary.isPresent()) {
            throw new IOException(binary.get());
        }
        begun = true;
        if (!decided) {
            decide();
        }
        decode(decoder, bytes);
        if (guessed) {
            demandWestern();
        }
    }

    /** Another code page, read as Windows-1252, gives words of accented letters alone, or with signs inside them. */
    private void demandWestern() throws IOException {
        boolean first = words == 0;
        String example = "";
        for (Matcher word = WORD.matcher(chars); word.find(); ) {
            String text = word.group();
            if (text.chars().anyMatch(c -> c >= 0x80)) {
                words++;
                if (isOdd(text)) {
                    odd++;
                    example = example.isEmpty() ? text.substring(0, Math.min(text.length(), 30)) : example;
                }
            }
        }
        if (example.isEmpty() || odd * 5 <= words) {
            return;
        }
        if (!first && odd < FEW) {
            notes.accept("as Windows-1252 it reads \"" + example + "\"; if that is wrong, give --encoding");
        } else {
            throw new IOException(
                    "it is not UTF-8, and as Windows-1252 it would read \"" + example
                            + "\". Give --encoding, such as windows-1250, windows-1251, Shift_JIS or GBK, or windows-1252 if that is right.");
        }
    }

    private static boolean isOdd(String word) {
        int run = 0;
        boolean ascii = false;
        int letters = 0;
        for (int i = 0; i < word.length(); i++) {
            char c = word.charAt(i);
            if (PUNCTUATION.indexOf(c) >= 0) {
                continue;
            }
            boolean letter = Character.isLetter(c) && c != '\u0192' && c != '\u02c6';
            run = c < 0x80 ? 0 : run + 1;
            if (run > 3 || (!letter && i > 0 && i < word.length() - 1 && Character.isLetter(word.charAt(i + 1)))) {
                return true;
            }
            ascii |= c < 0x80;
            letters += letter ? 1 : 0;
        }
        return !ascii && letters > 0 && run > 1;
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
        int at = bytes.position();
        while (at < bytes.limit() && bytes.get(at) >= 0) {
            at++;
        }
        if (at == bytes.limit()) {
            return;
        }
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
            guessed = true;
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
