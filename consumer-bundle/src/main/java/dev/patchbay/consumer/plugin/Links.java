package dev.patchbay.consumer.plugin;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.ds.OsgiSyntax;
import dev.patchbay.consumer.plugin.Code.Use;
import dev.patchbay.consumer.plugin.Code.Way;
import dev.patchbay.consumer.plugin.Types.Shape;
import dev.patchbay.consumer.provider.Text;
import java.io.IOException;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Follows the calls from a version's providers through its code, and finds what the JVM would fail to link.
 *
 * <p>Real jars name classes that are not there all the time, in code that runs only if they are. So a flaw is sure only if
 * every call of some method of a provider comes to it, or if it lies {@linkplain #NEAR near} a provider and nothing marks it as
 * optional. The marks are an optional import, a catch of LinkageError, and a string that names the class or its package, as a
 * probe by Class.forName does. In the plugin's libraries, nearness counts for nothing.
 */
public final class Links {
    /** How many classes away from a provider a call that may not be made is still taken for one that will be. */
    private static final int NEAR = 2;

    private final ClassSpace space;
    private final Types types;
    private final boolean thorough;
    private final Deque<Visit> ahead = new ArrayDeque<>();

    /** For each class and method, the fewest classes by which it was reached; below 0 if every call reaches it. */
    private final Map<Shape, Map<String, Integer>> reached = new HashMap<>();

    private final Map<Shape, Integer> instantiated = new HashMap<>();
    private final Set<String> calledVirtually = new HashSet<>();

    /** The methods of instantiated classes that nobody has called yet. */
    private final Map<String, List<Visit>> overrides = new HashMap<>();

    private final List<Finding> findings = new ArrayList<>();

    private boolean asksForTheRelease;

    private record Visit(Shape type, String method, int distance, boolean always) {}

    private record Finding(
            Visit at,
            boolean always,
            String subject,
            String text,
            @Nullable String absent) {}

    private Links(ClassSpace space, Types types, boolean thorough) {
        this.space = space;
        this.types = types;
        this.thorough = thorough;
    }

    /**
     * Finds the flaws of a loaded version.
     *
     * @param thorough false to save time by leaving out the JDK's members, and whatever could not be sure
     */
    public static List<Flaw> of(ClassSpace space, boolean thorough) {
        Map<String, Flaw> flaws = new LinkedHashMap<>();
        for (String fault : space.jar().declarationFaults()) {
            flaws.put(fault, Flaw.ofDeclaration(fault));
        }
        try (Types types = new Types()) {
            new Links(space, types, thorough).find(flaws);
        } catch (IOException | RuntimeException e) {
            flaws.put("", new Flaw("", "its classes cannot be checked (" + e + ")", false, null, false));
        }
        return new ArrayList<>(flaws.values());
    }

    private void find(Map<String, Flaw> flaws) throws IOException {
        PluginJar jar = space.jar();
        for (Map.Entry<String, Set<String>> service : jar.listed().entrySet()) {
            for (String provider : service.getValue()) {
                enter(provider, service.getKey(), List.of(), flaws);
            }
        }
        for (Descriptor component : jar.components()) {
            for (String service : component.services().isEmpty() ? List.of("java.lang.Object") : component.services()) {
                enter(component.implementation(), service, component.methods(), flaws);
            }
        }
        while (!ahead.isEmpty()) {
            follow(ahead.poll());
        }
        Set<String> probed = findings.isEmpty() ? Set.of() : probedPackages();
        for (Finding finding : findings) {
            Flaw flaw = judge(finding, probed);
            Flaw earlier = flaw == null ? null : flaws.get(flaw.subject());
            if (flaw != null && (earlier == null || (!earlier.sure() && (flaw.sure() || earlier.ofLibrary())))) {
                flaws.put(flaw.subject(), flaw);
            }
        }
    }

    /** Begins at what callers and the runtime call: a provider's constructors, its service's methods, and some by name. */
    private void enter(String className, String serviceName, List<String> names, Map<String, Flaw> flaws)
            throws IOException {
        Shape provider = types.find(space, className);
        Shape service = types.find(space, serviceName);
        // Many jars have a services file for a container that may or may not be there, or for no interface at all.
        if (service.absent != null) {
            if (service.absent.equals(provider.absent)) {
                flaws.put(serviceName, Flaw.ofService(serviceName));
            } else if (provider.hierarchy.stream()
                    .anyMatch(type -> Modifier.isAbstract(type.access) && isSlipFor(type.name, serviceName))) {
                flaws.put(serviceName, Flaw.ofMisspeltService(serviceName, className));
            }
            return;
        }
        Visit root = new Visit(provider, "", 0, true);
        if (provider.fault != null) {
            noteFault(root, true, provider);
            return;
        }
        for (Shape type : provider.hierarchy) {
            boolean ofService = service.hierarchy.contains(type) && !type.name.equals("java.lang.Object");
            for (String member : ofService || type.file != null ? type.members().keySet() : Set.<String>of()) {
                String name = member.substring(0, member.lastIndexOf(':'));
                boolean constructor = type == provider && member.equals("<init>:()V");
                if (constructor || names.contains(name) || (ofService && isOverridable(type, member))) {
                    reach(root, provider.declarer(member), member, true);
                }
            }
        }
        initialise(root, provider, true);
        instantiate(root, provider, true);
    }

    /** A wrong package, or a slip of the keys. Real jars do list classes under names that add a word to an interface's. */
    private static boolean isSlipFor(String meant, String written) {
        String simple = meant.replaceFirst(".*[.$]", "");
        String asWritten = written.replaceFirst(".*[.$]", "");
        return !meant.equals(written)
                && Math.abs(simple.length() - asWritten.length()) <= 1
                && !Text.suggestion(asWritten, List.of(simple)).isEmpty();
    }

    private static boolean isOverridable(Shape type, String member) {
        return member.contains("(")
                && !member.startsWith("<")
                && (type.members().getOrDefault(member, 0) & (Modifier.STATIC | Modifier.PRIVATE)) == 0;
    }

    /** Whether calls that may not be made are followed into it. */
    private boolean isOwn(Shape type) {
        return type.space == space && (thorough || !type.embedded);
    }

    /** Not a library that is embedded or has been merged in, which its package tells from the providers'. */
    private boolean isAuthors(Shape type) {
        String[] parts = SharedTypes.packageOf(type.name).split("\\.", -1);
        for (String provider : type.embedded ? Set.<String>of() : space.jar().providerClasses()) {
            String[] own = SharedTypes.packageOf(provider).split("\\.", -1);
            int common = Math.min(2, Math.min(parts.length, own.length));
            if (Arrays.equals(parts, 0, common, own, 0, common)) {
                return true;
            }
        }
        return false;
    }

    private void reach(Visit from, @Nullable Shape type, String method, boolean always) {
        if (type == null || type.file == null || type.file.codeOf(method) == 0) {
            return;
        }
        boolean near = from.type.hierarchy.contains(type)
                || type.name.split("\\$", 2)[0].equals(from.type.name.split("\\$", 2)[0]);
        int distance = from.distance + (near ? 0 : 1);
        if (!always && (!isOwn(type) || (!thorough && distance > NEAR))) {
            return;
        }
        reached.putIfAbsent(type, new HashMap<>());
        Map<String, Integer> methods = requireNonNull(reached.get(type));
        int nearness = Math.min(distance, NEAR + 1) - (always ? NEAR + 2 : 0);
        if (nearness < methods.getOrDefault(method, Integer.MAX_VALUE)) {
            methods.put(method, nearness);
            ahead.add(new Visit(type, method, distance, always));
        }
    }

    private void initialise(Visit from, Shape type, boolean always) {
        for (Shape each : type.hierarchy) {
            reach(from, each, "<clinit>:()V", always && (each == type || !each.isInterface()));
        }
    }

    /** Its methods may now be called: by the plugin's code, or by whoever knows one of its foreign supertypes. */
    private void instantiate(Visit from, Shape type, boolean always) {
        if (!isOwn(type) || from.distance >= instantiated.getOrDefault(type, Integer.MAX_VALUE)) {
            return;
        }
        instantiated.put(type, from.distance);
        for (Shape supertype : type.hierarchy) {
            boolean skipped =
                    !thorough && supertype.name.startsWith("java.") && (from.type != type || !supertype.isInterface());
            for (String method :
                    skipped ? Set.<String>of() : supertype.members().keySet()) {
                Shape declarer = isOverridable(supertype, method) ? type.declarer(method) : null;
                if (declarer == null) {
                    continue;
                }
                if (Modifier.isAbstract(declarer.members().getOrDefault(method, 0))) {
                    noteLack(from, always, type, supertype, method);
                } else if (!isOwn(supertype) || calledVirtually.contains(method)) {
                    reach(from, declarer, method, false);
                } else {
                    overrides.putIfAbsent(method, new ArrayList<>());
                    requireNonNull(overrides.get(method)).add(new Visit(declarer, method, from.distance + 1, false));
                }
            }
        }
    }

    private void noteLack(Visit from, boolean always, Shape type, Shape supertype, String method) {
        // A class that implements a large interface of the JDK, such as ResultSet, in part is common and mostly
        // harmless.
        boolean counts = from.type == type || !supertype.name.startsWith("java");
        if (counts && !Modifier.isAbstract(type.access) && type.isComplete()) {
            findings.add(new Finding(
                    from,
                    always,
                    "lacks " + supertype.name + "." + method,
                    type.name + " lacks " + Flaw.member(supertype.name, method) + rebuild(supertype),
                    null));
        }
    }

    private static String rebuild(Shape against) {
        return ": build the plugin against the version of " + against.name + " that runs here";
    }

    private void follow(Visit visit) throws IOException {
        for (Use use : Code.usesOf(requireNonNull(visit.type.file), visit.method)) {
            boolean always = visit.always && use.always();
            asksForTheRelease |= use.owner().equals("java.lang.Runtime$Version");
            if (use.way() == Way.VIRTUAL && calledVirtually.add(use.member())) {
                for (Visit override : overrides.getOrDefault(use.member(), List.of())) {
                    int distance = Math.max(override.distance, visit.distance);
                    reach(new Visit(override.type, "", distance, false), override.type, use.member(), false);
                }
            }
            if ((always || isOwn(visit.type)) && (thorough || !use.owner().startsWith("java."))) {
                Shape owner = types.find(requireNonNull(visit.type.space), use.owner());
                if (owner.fault != null) {
                    noteFault(visit, always, owner);
                } else if (use.way() != Way.CLASS) {
                    link(visit, always, owner, use);
                }
            }
        }
    }

    private void link(Visit visit, boolean always, Shape owner, Use use) {
        Shape declarer = owner.declarer(use.member());
        String fault = declarer == null ? "is not there" : mismatch(visit.type, declarer, use);
        // The methods of a MethodHandle or a VarHandle take any signature.
        if (fault != null && owner.isComplete() && !owner.name.startsWith("java.lang.invoke.")) {
            findings.add(new Finding(
                    visit,
                    always,
                    "member " + owner.name + "." + use.member(),
                    visit.type.name + " uses " + Flaw.member(owner.name, use.member()) + ", which " + fault
                            + rebuild(owner),
                    null));
        }
        reach(visit, declarer, use.member(), always);
        boolean constructs = use.member().startsWith("<init>") && !visit.type.hierarchy.contains(owner);
        if (constructs || use.way() == Way.STATIC) {
            initialise(visit, owner, always);
        }
        if (constructs || (use.member().startsWith("<init>") && !visit.method.startsWith("<init>"))) {
            instantiate(visit, owner, always);
        }
    }

    private static @Nullable String mismatch(Shape user, Shape declarer, Use use) {
        int modifiers = declarer.members().getOrDefault(use.member(), 0);
        if (Modifier.isStatic(modifiers) != (use.way() == Way.STATIC)) {
            return Modifier.isStatic(modifiers) ? "is static here" : "is not static here";
        }
        boolean open = Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
        boolean neighbours = declarer.space == user.space
                && SharedTypes.packageOf(declarer.name).equals(SharedTypes.packageOf(user.name));
        return open || neighbours ? null : "is not public here";
    }

    private void noteFault(Visit at, boolean always, Shape type) {
        String absent = type.absent;
        if (absent == null) {
            findings.add(
                    new Finding(at, always, "load " + type.name, type.name + " cannot be loaded: " + type.fault, null));
        } else if (!absent.startsWith("org.osgi.")) {
            // What takes a framework's types is explained as that, where it is used.
            findings.add(new Finding(
                    at,
                    always,
                    subjectOf(space.jar(), absent),
                    "class " + absent + " is missing: add it, or put the jar that has it into the plugin's lib/",
                    absent));
        }
    }

    /** The subject of the flaw that a class is absent. From one release to the next, a jar names other classes of a library. */
    public static String subjectOf(PluginJar jar, String absent) {
        String packageName = SharedTypes.packageOf(absent);
        return "class " + (jar.packages().contains(packageName) ? absent : packageName);
    }

    /** Null for a class that is optional. */
    private @Nullable Flaw judge(Finding finding, Set<String> probed) {
        String absent = finding.absent;
        if (absent != null && space.jar().importsOptionally(SharedTypes.packageOf(absent))) {
            return finding.always ? new Flaw(finding.subject, finding.text, false, null, false) : null;
        }
        if (absent != null && !finding.always && (probed.contains(absent) || probed.contains(libraryOf(absent)))) {
            return null;
        }
        // Code that runs on several releases of Java asks which this is before it uses a newer member.
        boolean ofJdk = finding.subject.matches("(member|class) (javax?|jdk|sun|com\\.sun)\\..*");
        boolean near = finding.at.distance <= NEAR;
        if (!finding.always && !isAuthors(finding.at.type)) {
            boolean commonplace = finding.at.type.embedded || !near;
            return ofJdk
                    ? null
                    : new Flaw(finding.subject, finding.text, isMeantToBeThere(finding), absent, commonplace);
        }
        boolean likely = ofJdk ? near && !asksForTheRelease : near || finding.subject.startsWith("member");
        return new Flaw(finding.subject, finding.text, finding.always || likely, absent, false);
    }

    /** A package that is there without one of its classes is of the wrong version; and a library may say what it needs. */
    private boolean isMeantToBeThere(Finding finding) {
        String packageName = finding.absent == null ? "" : SharedTypes.packageOf(finding.absent);
        return space.jar().libraryPackages().contains(packageName)
                || space.jar().packages().contains(packageName)
                || OsgiSyntax.clauses(finding.at.type.imports).stream()
                        .anyMatch(clause ->
                                clause.split(";", 2)[0].strip().equals(packageName) && !clause.contains("optional"));
    }

    /** The classes that strings in the code name, and the libraries of those that are not the jar's own. */
    private Set<String> probedPackages() {
        Set<String> probed = new HashSet<>();
        Pattern className = Pattern.compile("([a-z][\\w]*+\\.)++[A-Z][\\w$]*+");
        Set<String> own = new HashSet<>(space.jar().packages());
        own.addAll(space.jar().libraryPackages());
        for (Shape type : reached.keySet()) {
            for (String text : requireNonNull(type.file).strings()) {
                asksForTheRelease |= text.startsWith("java.") && text.endsWith(".version");
                String name = text.replaceFirst("\\.class$", "").replace('/', '.');
                if (className.matcher(name).matches()) {
                    probed.add(name);
                    if (!own.contains(SharedTypes.packageOf(name))) {
                        probed.add(libraryOf(name));
                    }
                }
            }
        }
        return probed;
    }

    /** A probe for one class stands for its library, which mostly has the first three parts of the package to itself. */
    private static String libraryOf(String className) {
        String[] parts = SharedTypes.packageOf(className).split("\\.", -1);
        return String.join(".", Arrays.copyOf(parts, Math.min(parts.length, 3)));
    }
}
