package dev.patchbay.consumer.plugin;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;

/** Reads which classes and members one method's instructions use. The opcodes are those of the JVM specification, chapter 6. */
final class Code {
    /** The length of each opcode's instruction; 0 where it varies. */
    private static final String LENGTHS =
            "11111111111111112323322222111111111111111111111111111122222111111111111111111111111111111111111111111"
                    + "11111111111111111111111111111113111111111111111111113333333333333333200111111333333355323113311043355";

    private static final int IINC = 132;
    private static final int TABLESWITCH = 170;
    private static final int LOOKUPSWITCH = 171;
    private static final int ATHROW = 191;

    private final ClassFile file;
    private final int start;
    private final int length;
    private final List<Use> uses = new ArrayList<>();

    /** The instructions inside a try whose catch expects something to be missing. */
    private final BitSet guarded = new BitSet();

    /** An instruction before this one may be jumped over. */
    private int skippedUpTo;

    /** How a class or a member is used. */
    enum Way {
        CLASS,
        STATIC,
        /** An instance's field, or a method that is called as named: a constructor, a private one, or super's. */
        DIRECT,
        VIRTUAL
    }

    /**
     * @param member {@code name:descriptor}; empty for a class
     * @param always whether every run of the method that does not throw comes here
     */
    record Use(Way way, String owner, String member, boolean always) {}

    private Code(ClassFile file, int attribute) {
        this.file = file;
        length = file.s4(attribute + 4);
        start = attribute + 8;
    }

    /** Leaves out the uses for which the method itself catches a LinkageError. */
    static List<Use> usesOf(ClassFile file, String method) {
        int attribute = file.codeOf(method);
        return attribute == 0 ? List.of() : new Code(file, attribute).read();
    }

    private List<Use> read() {
        int table = start + length;
        for (int at = table + 2; at < table + 2 + 8 * file.u2(table); at += 8) {
            String caught = file.u2(at + 6) == 0 ? "" : file.className(file.u2(at + 6));
            boolean catchAll = caught.equals("java.lang.Throwable") || caught.equals("java.lang.Error");
            if (isForWhatIsMissing(caught) || (catchAll && !alwaysThrows(file.u2(at + 4)))) {
                guarded.set(file.u2(at), file.u2(at + 2));
            } else if (!caught.isEmpty()) {
                // The verifier loads it, whether or not it is ever thrown.
                uses.add(new Use(Way.CLASS, caught, "", true));
            }
        }
        for (int pc = 0; pc < length; pc += lengthAt(pc)) {
            if (!guarded.get(pc)) {
                noteUse(file.u1(start + pc), start + pc + 1, pc >= skippedUpTo);
            }
            skippedUpTo = Math.max(skippedUpTo, jumpAt(pc));
        }
        return uses;
    }

    /** A handler that does is no guard: try-with-resources catches Throwable, and so does code that wraps any failure. */
    private boolean alwaysThrows(int handler) {
        int skipped = 0;
        for (int pc = handler; pc < length && skipped < length; pc += lengthAt(pc)) {
            if (file.u1(start + pc) == ATHROW && pc >= skipped) {
                return true;
            }
            skipped = Math.max(skipped, jumpAt(pc));
        }
        return false;
    }

    private static boolean isForWhatIsMissing(String caught) {
        return switch (caught) {
            case "java.lang.LinkageError",
                    "java.lang.NoClassDefFoundError",
                    "java.lang.IncompatibleClassChangeError",
                    "java.lang.NoSuchMethodError",
                    "java.lang.NoSuchFieldError",
                    "java.lang.ClassNotFoundException" -> true;
            default -> false;
        };
    }

    private void noteUse(int opcode, int operand, boolean always) {
        switch (opcode) {
            case 18 -> noteClass(file.u1(operand), always);
            case 19, 187, 189, 192, 193, 197 -> noteClass(file.u2(operand), always);
            case 178, 179, 184 -> noteMember(Way.STATIC, file.u2(operand), always);
            case 180, 181, 183 -> noteMember(Way.DIRECT, file.u2(operand), always);
            case 182, 185 -> noteMember(Way.VIRTUAL, file.u2(operand), always);
            case 186 -> {
                for (Map.Entry<Integer, Integer> handle :
                        file.handlesOf(file.u2(operand)).entrySet()) {
                    Way way =
                            switch (handle.getValue()) {
                                case 2, 4, 6 -> Way.STATIC;
                                case 5, 9 -> Way.VIRTUAL;
                                default -> Way.DIRECT;
                            };
                    noteMember(way, handle.getKey(), false);
                }
            }
            default -> {}
        }
    }

    private void noteClass(int constant, boolean always) {
        if (file.isClass(constant)) {
            uses.add(new Use(Way.CLASS, file.className(constant), "", always));
        }
    }

    private void noteMember(Way way, int reference, boolean always) {
        uses.add(new Use(way, file.ownerOf(reference), file.memberOf(reference), always));
    }

    /** The furthest that an instruction may jump. A return jumps to the end. */
    private int jumpAt(int pc) {
        int opcode = file.u1(start + pc);
        if (opcode == TABLESWITCH || opcode == LOOKUPSWITCH) {
            int operands = operandsOfSwitch(pc);
            int furthest = file.s4(operands);
            for (int at = operands + 12; at < start + pc + lengthAt(pc); at += opcode == TABLESWITCH ? 4 : 8) {
                furthest = Math.max(furthest, file.s4(at));
            }
            return pc + furthest;
        }
        if ((opcode >= 153 && opcode <= 168) || opcode == 198 || opcode == 199) {
            return pc + (short) file.u2(start + pc + 1);
        }
        return opcode == 200 ? pc + file.s4(start + pc + 1) : opcode >= 172 && opcode <= 177 ? length : 0;
    }

    private int operandsOfSwitch(int pc) {
        return start + ((pc + 4) & ~3);
    }

    private int lengthAt(int pc) {
        int opcode = file.u1(start + pc);
        int operands = operandsOfSwitch(pc);
        int known =
                switch (opcode) {
                    case TABLESWITCH ->
                        operands - start - pc + 16 + 4 * (file.s4(operands + 8) - file.s4(operands + 4));
                    case LOOKUPSWITCH -> operands - start - pc + 8 + 8 * file.s4(operands + 4);
                    case 196 -> file.u1(start + pc + 1) == IINC ? 6 : 4;
                    default -> LENGTHS.charAt(opcode) - '0';
                };
        if (known <= 0) {
            throw new IllegalArgumentException("an instruction is malformed");
        }
        return known;
    }
}
