package dev.patchbay.consumer.ds;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.util.StreamReaderDelegate;
import org.jspecify.annotations.Nullable;

/**
 * Reads the plain XML that bnd writes, since setting up the JDK's parser is a fifth of a small application's start. It has only the
 * methods that {@link Descriptors} calls.
 *
 * <p>It judges no document. It gives up on all but ASCII elements, attributes, text and the usual escapes, with namespaces declared at
 * the root; and on whatever is malformed. The JDK's parser must then read that document.
 */
final class PlainXml extends StreamReaderDelegate {
    private static final String DECLARATION = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>";
    private static final List<String> ESCAPES = List.of("&amp;", "&lt;", "&gt;", "&quot;");
    private static final String ESCAPED = "&<>\"";

    private final String document;
    private final char[] text;
    private final List<String> open = new ArrayList<>();
    private final Map<String, String> namespaces = new HashMap<>();
    private final List<String> names = new ArrayList<>();
    private final List<String> values = new ArrayList<>();
    private String element = "";
    private boolean empty;
    private boolean ended;
    private int at;

    PlainXml(byte[] bytes) {
        // The mark at the end fits nowhere, so no scan runs past it.
        document = new String(bytes, ISO_8859_1).replace("\r\n", "\n") + '\0';
        text = document.toCharArray();
        at = document.startsWith(DECLARATION) ? DECLARATION.length() : 0;
    }

    @Override
    public boolean hasNext() throws XMLStreamException {
        if (ended) {
            skipSpace();
            demand(at == text.length - 1);
        }
        return !ended;
    }

    @Override
    public int next() throws XMLStreamException {
        demand(!ended);
        if (!empty) {
            skipSpace();
            demand(take('<'));
            if (!take('/')) {
                startTag();
                return START_ELEMENT;
            }
            element = name();
            demand(take('>'));
        }
        empty = false;
        demand(!open.isEmpty() && element.equals(open.remove(open.size() - 1)));
        ended = open.isEmpty();
        return END_ELEMENT;
    }

    private void startTag() throws XMLStreamException {
        element = name();
        names.clear();
        values.clear();
        while (skipSpace() && text[at] != '/' && text[at] != '>') {
            String name = name();
            demand(take('=') && take('"'));
            String value = textUpTo('"');
            at++;
            if (name.equals("xmlns") || name.startsWith("xmlns:")) {
                String prefix = name.substring(Math.min(name.length(), "xmlns:".length()));
                demand(open.isEmpty() && value.startsWith("http://www.osgi.org/") && !prefix.startsWith("xml"));
                demand(namespaces.put(prefix, value) == null);
            } else {
                demand(name.indexOf(':') < 0 && !names.contains(name));
                names.add(name);
                values.add(value);
            }
        }
        empty = take('/');
        demand(take('>') && (element.indexOf(':') < 0 || getNamespaceURI() != null));
        open.add(element);
    }

    private String name() throws XMLStreamException {
        int start = at;
        word();
        if (take(':')) {
            word();
        }
        return document.substring(start, at);
    }

    private void word() throws XMLStreamException {
        demand(isLetter(text[at]));
        while (isLetter(text[at]) || text[at] == '-') {
            at++;
        }
    }

    private static boolean isLetter(char c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
    }

    /** An attribute's value, or an element's text, which alone may have lines. */
    private String textUpTo(char end) throws XMLStreamException {
        StringBuilder plain = new StringBuilder();
        for (char c = text[at]; c != end; c = text[at]) {
            demand((c >= ' ' && c <= '~' && c != '<' && c != '>') || (c == '\n' && end == '<'));
            plain.append(c == '&' ? escape() : text[at++]);
        }
        return plain.toString();
    }

    private char escape() throws XMLStreamException {
        int index = ESCAPES.indexOf(document.substring(at, Math.max(at, document.indexOf(';', at) + 1)));
        demand(index >= 0);
        at += ESCAPES.get(index).length();
        return ESCAPED.charAt(index);
    }

    private boolean skipSpace() {
        int start = at;
        while (text[at] == ' ' || text[at] == '\n' || text[at] == '\t') {
            at++;
        }
        return at > start;
    }

    private boolean take(char wanted) {
        boolean there = text[at] == wanted;
        at += there ? 1 : 0;
        return there;
    }

    private static void demand(boolean plain) throws XMLStreamException {
        if (!plain) {
            throw new XMLStreamException("It is not plain.");
        }
    }

    @Override
    public String getElementText() throws XMLStreamException {
        String content = empty ? "" : textUpTo('<');
        demand(next() == END_ELEMENT);
        return content;
    }

    @Override
    public String getLocalName() {
        return element.substring(element.indexOf(':') + 1);
    }

    @Override
    public @Nullable String getNamespaceURI() {
        return namespaces.get(element.substring(0, Math.max(0, element.indexOf(':'))));
    }

    @Override
    public int getAttributeCount() {
        return names.size();
    }

    @Override
    public String getAttributeLocalName(int index) {
        return names.get(index);
    }

    @Override
    public String getAttributeValue(int index) {
        return values.get(index);
    }
}
