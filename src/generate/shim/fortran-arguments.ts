// Turns what C passes to a wrapper into the actual argument of the procedure that it wraps.
import { has, type IntrinsicType } from "../../model/fortran.js";
import type { Argument, Element, Handle } from "../plan/entries.js";
import { isMovable, isString } from "../plan/entry-crossings.js";
import { textFor } from "./fortran-strings.js";
import { openShape, when, type Unit } from "./fortran-unit.js";

export interface Actual {
  readonly expression: string;
  /** True if the argument is present. */
  readonly presence: string;
}

/** The type with which a BIND(C) procedure declares an element. */
export function bindingTypeOf({ source, isConverted }: Element, unit: Unit): string {
  return isConverted ? "logical(c_bool)" : unit.spell(source);
}

/** `adaptors` are the procedures that stand for a callback, by slot. */
export function actualFor(argument: Argument, unit: Unit, subject: string, adaptors: readonly string[]): Actual {
  const { entity, crossing } = argument;
  const name = unit.nameOf(entity.name);
  const opaque = (): string => `c_associated(${unit.dummy(name, "type(c_ptr), value")})`;
  if (crossing.as === "sequence") return sequenceFor(argument, crossing.element, unit);
  if (crossing.as === "handles") return handlesFor(argument, crossing.handle, unit);
  if (crossing.as === "handle-variable") return handleVariableFor(argument, crossing.handle, unit, subject);
  if (crossing.as === "handle")
    return { presence: opaque(), expression: objectFor(argument, crossing.handle, unit, subject) };
  if (crossing.as === "address") {
    const pointer = unit.local(`${name}_pointer`, "procedure(), pointer");
    unit.dummy(name, "type(c_funptr), value");
    unit.before.push(`nullify(${pointer})`, `if (c_associated(${name})) call c_f_procpointer(${name}, ${pointer})`);
    return { expression: pointer, presence: `c_associated(${name})` };
  }
  if (crossing.as === "callback") {
    const pointer = unit.local(`${name}_pointer`, `procedure(${adaptors[0]!}), pointer`);
    unit.dummy(name, "integer(c_int), value");
    unit.before.push(
      `nullify(${pointer})`,
      ...adaptors.map((adaptor, slot) => `if (${name} == ${slot}) ${pointer} => ${adaptor}`),
    );
    return { expression: pointer, presence: `${name} >= 0` };
  }
  if (!("element" in crossing) || isString(entity)) return { presence: opaque(), expression: textFor(argument, unit) };
  return dataFor(argument, crossing.element, "view" in crossing ? crossing.view.rank : 0, unit);
}

function dataFor({ entity, crossing, intent }: Argument, element: Element, rank: number | "any", unit: Unit): Actual {
  const name = unit.nameOf(entity.name);
  const isOptional = has(entity, "optional");
  const isAllocatable = crossing.as === "allocatable";
  const attributes = [
    bindingTypeOf(element, unit),
    ...(crossing.as === "pointer" ? ["pointer"] : isAllocatable ? ["allocatable", "target"] : ["target"]),
    // Without it, gfortran would copy an array that is contiguous already.
    ...(has(entity, "contiguous") ? ["contiguous"] : []),
    ...(isOptional ? ["optional"] : []),
    ...(intent === "in" ? ["intent(in)"] : []),
  ];
  unit.dummy(name, attributes.join(", "), openShape(rank));
  const presence = `present(${name})`;
  if (!element.isConverted) return { expression: name, presence };

  const isPlain = rank === 0 && !isOptional && !isAllocatable;
  const copy = unit.local(
    `${name}_copy`,
    `${unit.spell(element.source)}${isPlain ? "" : ", allocatable"}`,
    openShape(rank),
  );
  const allocation = (target: string, source: string): string => {
    const bounds = Array.from(
      { length: rank as number },
      (_, index) => `lbound(${source}, ${index + 1}):ubound(${source}, ${index + 1})`,
    );
    return `allocate(${target}${rank === 0 ? "" : `(${bounds.join(", ")})`})`;
  };
  const whole = openShape(rank);
  const going = [
    ...(isPlain ? [] : [allocation(copy, name)]),
    `${copy}${whole} = ${intent === "out" ? ".false." : name}`,
  ];
  const coming = [...(isAllocatable ? [allocation(name, copy)] : []), `${name}${whole} = logical(${copy}, c_bool)`];
  unit.before.push(...when(isOptional && presence, when(isAllocatable && `allocated(${name})`, going)));
  if (intent !== "in") {
    const cleared = isAllocatable ? [`if (allocated(${name})) deallocate(${name})`] : [];
    unit.after.push(
      ...when(isOptional && presence, [...cleared, ...when(isAllocatable && `allocated(${copy})`, coming)]),
    );
  }
  return { expression: copy, presence };
}

/** It keeps its rank, by which a generic finds its specific. */
function sequenceFor({ entity, intent }: Argument, element: Element, unit: Unit): Actual {
  const name = unit.nameOf(entity.name);
  const { source } = element;
  const leading = Array<string>(entity.shape!.extents.length - 1).fill("1");
  const isOptional = has(entity, "optional");
  const isInteroperable =
    !isString(entity) && !(source.kind === "intrinsic" && source.category === "logical" && source.kindValue > 1);
  if (isInteroperable) {
    const attributes = `${unit.spell(source)}, target${isOptional ? ", optional" : ""}${intent === "in" ? ", intent(in)" : ""}`;
    return {
      expression: unit.dummy(name, attributes, `(${[...leading, "*"].join(", ")})`),
      presence: `present(${name})`,
    };
  }
  unit.dummy(name, "type(c_ptr), value");
  const given =
    element.bytes === "given" ? unit.dummy(unit.claim(`${name}_length`), "integer(c_size_t), value") : undefined;
  const length = isString(entity) ? (given ?? unit.lengthOf(source as IntrinsicType).replace(/^\*$/, "1")) : undefined;
  const pointer = unit.local(
    `${name}_pointer`,
    `${unit.spell(source, length)}, pointer, contiguous`,
    openShape(leading.length + 1),
  );
  const presence = `c_associated(${name})`;
  const pointing = `call c_f_pointer(${name}, ${pointer}, [${[...leading, "huge(1)"].join(", ")}])`;
  unit.before.push(...(isOptional ? [`nullify(${pointer})`] : []), ...when(isOptional && presence, [pointing]));
  return { expression: pointer, presence };
}

function pointAt(
  handle: Handle,
  { type }: Argument["entity"],
  address: string,
  stem: string,
  unit: Unit,
): { object: string; finding: string } {
  const isPolymorphic = type.kind === "polymorphic";
  const object = unit.local(`${stem}_object`, `${isPolymorphic ? unit.classOf(handle) : unit.spell(type)}, pointer`);
  return { object, finding: `call ${unit.context.finderOf(handle, isPolymorphic)}(${address}, ${object})` };
}

function objectFor(argument: Argument, handle: Handle, unit: Unit, subject: string): string {
  const name = unit.nameOf(argument.entity.name);
  if (has(argument.entity, "allocatable")) return allocatableFor(argument, handle, unit, subject);
  const { object, finding } = pointAt(handle, argument.entity, name, name, unit);
  unit.before.push(finding);
  return object;
}

/** Moves a handle's object into an allocatable, or copies it; and unless it is only read, takes that back. */
function allocatableFor({ entity, intent }: Argument, handle: Handle, unit: Unit, subject: string): string {
  const name = unit.nameOf(entity.name);
  const guard = intent !== "in" && has(entity, "optional") && `present(${name})`;
  const local = unit.local(`${name}_allocatable`, `${unit.spell(entity.type)}, allocatable`);
  const isMoved = isMovable(entity, handle);
  const box =
    isMoved || intent !== "in" ? unit.local(`${name}_box`, `type(${unit.context.boxOf(handle)}), pointer`) : "";
  if (intent !== "out") {
    const found = isMoved ? undefined : pointAt(handle, entity, name, name, unit);
    const going = found
      ? [found.finding, `allocate(${local}, source=${found.object})`]
      : [
          `call c_f_pointer(${name}, ${box})`,
          `if (.not. allocated(${box}%storage)) ${unit.failure(subject, "is allocatable, but its handle only borrows the object")}`,
          `call move_alloc(${box}%storage, ${local})`,
        ];
    unit.before.push(...when(guard, when(`c_associated(${name})`, going)));
  }
  const keeping = [`call move_alloc(${local}, ${box}%storage)`, `${box}%object => ${box}%storage`];
  if (intent !== "in") unit.after.push(...when(guard, replacing(name, box, `allocated(${local})`, keeping)));
  else if (isMoved) unit.after.push(...when(`c_associated(${name})`, keeping));
  return local;
}

/** Leaves a handle in `name` if `isSet`, and otherwise ends the one that is there. */
function replacing(name: string, box: string, isSet: string, filling: readonly string[]): string[] {
  return [
    ...when(`c_associated(${name})`, [`call c_f_pointer(${name}, ${box})`], [`allocate(${box})`]),
    ...when(isSet, [...filling, `${name} = c_loc(${box})`], [`deallocate(${box})`, `${name} = c_null_ptr`]),
  ];
}

function handleVariableFor(argument: Argument, handle: Handle, unit: Unit, subject: string): Actual {
  const { entity, intent } = argument;
  const isOptional = has(entity, "optional");
  const name = unit.dummy(unit.nameOf(entity.name), `type(c_ptr)${isOptional ? ", optional" : ""}`);
  const presence = `present(${name})`;
  if (has(entity, "allocatable")) return { expression: allocatableFor(argument, handle, unit, subject), presence };
  const { object, finding } = pointAt(handle, entity, intent === "out" ? "c_null_ptr" : name, name, unit);
  const box = unit.local(`${name}_box`, `type(${unit.context.boxOf(handle)}), pointer`);
  unit.before.push(...when(isOptional && presence, [finding]));
  unit.after.push(
    ...when(isOptional && presence, replacing(name, box, `associated(${object})`, [`${box}%object => ${object}`])),
  );
  return { expression: object, presence };
}

function handlesFor({ entity, intent }: Argument, handle: Handle, unit: Unit): Actual {
  const isOptional = has(entity, "optional");
  const name = unit.dummy(unit.nameOf(entity.name), `type(c_ptr)${isOptional ? ", optional" : ""}, intent(in)`, "(*)");
  const count = unit.dummy(unit.claim(`${name}_count`), "integer(c_size_t), value");
  const copies = unit.local(`${name}_copies`, `${unit.spell(entity.type)}, allocatable`, "(:)");
  const index = unit.local(`${name}_index`, "integer(c_size_t)");
  const { object, finding } = pointAt(handle, entity, `${name}(${index})`, name, unit);
  const each = (assignment: string): string[] => [
    `do ${index} = 1, ${count}`,
    `  ${finding}`,
    `  ${assignment}`,
    "end do",
  ];
  const presence = `present(${name})`;
  unit.before.push(
    ...when(isOptional && presence, [
      `allocate(${copies}(${count}))`,
      ...(intent === "out" ? [] : each(`${copies}(${index}) = ${object}`)),
    ]),
  );
  if (intent !== "in") unit.after.push(...when(isOptional && presence, each(`${object} = ${copies}(${index})`)));
  return { expression: copies, presence };
}
