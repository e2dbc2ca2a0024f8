package dev.patchbay.consumer.ds;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayInputStream;
import java.io.StringReader;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** Reads DS descriptors: with the JDK's own StAX parser, unless they are {@linkplain PlainXml plain}. */
public final class Descriptors {
    private static final String NAMESPACE = "http://www.osgi.org/xmlns/scr/";

    private static final String FELIX = "http://felix.apache.org/xmlns/scr/";

    private Descriptors() {}

    /**
     * Components, and what is wrong with the documents that could not be read.
     *
     * @param lost the services that those documents seem to provide
     */
    public record Reading(List<Descriptor> components, List<String> faults, Set<String> lost) {}

    /** Reads the components in some documents, by name. A faulty document adds to the faults, and the rest are read. */
    public static Reading read(Map<String, byte[]> documents, List<String> faults) {
        List<Descriptor> components = new ArrayList<>();
        Set<String> lost = new HashSet<>();
        for (Map.Entry<String, byte[]> document : documents.entrySet()) {
            try {
                List<Descriptor> plain = parsePlain(document.getValue());
                components.addAll(plain != null ? plain : parseLeniently(document.getValue()));
            } catch (XMLStreamException | IllegalArgumentException e) {
                faults.add("the descriptor " + document.getKey() + " is malformed: "
                        + String.valueOf(e.getMessage()).replace('\n', ' ').replaceFirst("\\.$", ""));
                Pattern.compile("[<:]provide\\s+interface\\s*=\\s*[\"']([\\w.$]+)[\"']")
                        .matcher(new String(document.getValue(), UTF_8)
                                .replace("\0", "")
                                .replaceAll("(?s)<!--.*?-->", ""))
                        .results()
                        .forEach(found -> lost.add(found.group(1)));
            }
        }
        return new Reading(components, faults, lost);
    }

    static @Nullable List<Descriptor> parsePlain(byte[] document) {
        try {
            return parse(new PlainXml(document), 0);
        } catch (XMLStreamException notPlain) {
            return null;
        }
    }

    /** Sound UTF-8 is read as that, whatever it calls its encoding: SCR takes names such as UTF8, which the JDK's parser refuses. */
    private static List<Descriptor> parseLeniently(byte[] document) throws XMLStreamException {
        try {
            String text = UTF_8.newDecoder().decode(ByteBuffer.wrap(document)).toString();
            String body = text.substring(text.startsWith("<?xml") ? text.indexOf("?>") + 2 : 0);
            List<Descriptor> found =
                    parse(factory().createXMLStreamReader(new StringReader("<all>" + body + "</all>")), 1);
            // Inside that element, a file that was emptied would be well-formed.
            return found.isEmpty() ? parseStrictly(document) : found;
        } catch (XMLStreamException | CharacterCodingException otherwise) {
            return parseStrictly(document);
        }
    }

    static List<Descriptor> parseStrictly(byte[] document) throws XMLStreamException {
        return parse(factory().createXMLStreamReader(new ByteArrayInputStream(document)), 0);
    }

    private static XMLInputFactory factory() {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        return factory;
    }

    /** The paths in a Service-Component header. The last part of each may have wildcards. */
    public static List<String> paths(@Nullable String header) {
        List<String> paths = new ArrayList<>();
        for (String path : header == null ? new String[0] : header.split(",", -1)) {
            String bare = path.strip();
            if (!bare.isEmpty()) {
                paths.add(bare.startsWith("/") ? bare.substring(1) : bare);
            }
        }
        return paths;
    }

    /** The entries that one such path stands for. */
    public static List<String> matching(String path, Collection<String> entries) {
        if (!path.contains("*")) {
            return entries.contains(path) ? List.of(path) : List.of();
        }
        String start = path.substring(0, path.indexOf('*'));
        Pattern pattern = null;
        List<String> found = new ArrayList<>();
        for (String entry : entries) {
            if (entry.startsWith(start)) {
                pattern = pattern != null
                        ? pattern
                        : Pattern.compile(Pattern.quote(path).replace("*", "\\E[^/]*\\Q"));
                if (pattern.matcher(entry).matches()) {
                    found.add(entry);
                }
            }
        }
        return found;
    }

    private static List<Descriptor> parse(XMLStreamReader xml, int rootDepth) throws XMLStreamException {
        List<Descriptor> descriptors = new ArrayList<>();
        int depth = 0;
        while (xml.hasNext()) {
            int event = xml.next();
            if (event == XMLStreamConstants.END_ELEMENT) {
                depth--;
            } else if (event == XMLStreamConstants.START_ELEMENT) {
                String namespace = xml.getNamespaceURI();
                if (xml.getLocalName().equals("component")
                        && (namespace == null
                                ? depth == rootDepth
                                : namespace.startsWith(NAMESPACE) || namespace.startsWith(FELIX))) {
                    descriptors.add(component(xml));
                } else {
                    depth++;
                }
            }
        }
        return descriptors;
    }

    private static Descriptor component(XMLStreamReader xml) throws XMLStreamException {
        Descriptor component = new Descriptor(attributes(xml), new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        component.attributes().put("namespace", requireNonNullElse(xml.getNamespaceURI(), NAMESPACE + "v1.0.0"));
        for (int event = xml.next();
                event != XMLStreamConstants.END_ELEMENT || !xml.getLocalName().equals("component");
                event = xml.next()) {
            if (event == XMLStreamConstants.START_ELEMENT) {
                Map<String, String> attributes = attributes(xml);
                switch (xml.getLocalName()) {
                    case "implementation", "service" -> component.attributes().putAll(attributes);
                    case "provide" -> component.services().add(attributes.getOrDefault("interface", ""));
                    case "properties" ->
                        component
                                .properties()
                                .add(new Descriptor.Property(
                                        attributes.getOrDefault("entry", "").replaceFirst("^/", ""), null));
                    case "reference" -> add(new Descriptor.Dependency(attributes), component);
                    case "property" ->
                        component
                                .properties()
                                .add(new Descriptor.Property(
                                        attributes.getOrDefault("name", ""), property(attributes, xml)));
                    default -> {}
                }
            }
        }
        return component;
    }

    /** Its target is a property too. As in SCR, any other outranks that from DS 1.5 on, and before that only a later one. */
    private static void add(Descriptor.Dependency reference, Descriptor component) {
        component.references().add(reference);
        String target = reference.attribute("target");
        if (target != null) {
            component
                    .properties()
                    .add(
                            component.isBefore(5) ? component.properties().size() : 0,
                            new Descriptor.Property(reference.name() + ".target", target));
        }
    }

    private static Map<String, String> attributes(XMLStreamReader xml) {
        Map<String, String> attributes = new HashMap<>();
        for (int i = 0; i < xml.getAttributeCount(); i++) {
            attributes.put(xml.getAttributeLocalName(i), xml.getAttributeValue(i));
        }
        return attributes;
    }

    private static Object property(Map<String, String> attributes, XMLStreamReader xml) throws XMLStreamException {
        String type = attributes.getOrDefault("type", "String");
        String single = attributes.get("value");
        if (single != null) {
            return value(type, single);
        }
        List<Object> values = new ArrayList<>();
        for (String line : xml.getElementText().split("\n", -1)) {
            if (!line.isBlank()) {
                values.add(value(type, line.strip()));
            }
        }
        // As in SCR: String[], or an array of the primitive type.
        Object array = Array.newInstance(
                MethodType.methodType(value(type, "0").getClass()).unwrap().returnType(), values.size());
        for (int i = 0; i < values.size(); i++) {
            Array.set(array, i, values.get(i));
        }
        return array;
    }

    private static Object value(String type, String text) {
        return switch (type) {
            case "Boolean" -> Boolean.valueOf(text);
            case "Byte" -> Byte.valueOf(text);
            case "Character", "Char" -> Character.valueOf((char) Integer.parseInt(text));
            case "Double" -> Double.valueOf(text);
            case "Float" -> Float.valueOf(text);
            case "Integer" -> Integer.valueOf(text);
            case "Long" -> Long.valueOf(text);
            case "Short" -> Short.valueOf(text);
            default -> text;
        };
    }
}
