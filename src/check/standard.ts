// Applies the standard's rules of interoperability, which need no C.
import type { SourceLocation } from "../diagnostics/diagnostic.js";
import { entitiesOf, firstUnresolved, type DerivedType, type FortranModel, type Unresolved } from "../model/fortran.js";
import {
  commonObstacles,
  procedureObstacles,
  typeObstacles,
  variableObstacles,
  type Obstacle,
} from "../model/interoperability.js";
import type { Findings, Subject } from "./findings.js";
import { subjectOf, type Bound } from "./labels.js";

/** Whether a derived type is interoperable, and if not, why. */
export interface TypeVerdict {
  readonly name: string;
  readonly location: SourceLocation;
  readonly bindC: boolean;
  /** Missing if a component is unresolved, and nothing else decides it. */
  readonly interoperable?: boolean;
  readonly causes: readonly { readonly cause: string; readonly remedy: string; readonly location: SourceLocation }[];
}

/** The first thing about a declaration, or the types and interfaces that it uses, that is not known. */
export function gapIn(start: Bound | DerivedType): Unresolved | undefined {
  const reached = new Set<Bound | DerivedType>([start]);
  for (const item of reached) {
    const entities =
      "role" in item
        ? entitiesOf(item)
        : "members" in item
          ? item.members
          : "components" in item
            ? item.components
            : [item];
    const label = item === start && "binding" in item ? item.binding?.label : undefined;
    const gap =
      (typeof label === "object" ? label : undefined) ??
      ("problem" in item ? item.problem : undefined) ??
      firstUnresolved(entities);
    if (gap) return gap;
    for (const { type } of entities) {
      if (type.kind === "derived" && type.definition.bindC) reached.add(type.definition);
      if (type.kind === "procedure" && type.interface) reached.add(type.interface);
    }
  }
  return undefined;
}

export function obstaclesOf(bound: Bound): Obstacle[] {
  return "role" in bound
    ? procedureObstacles(bound)
    : "members" in bound
      ? commonObstacles(bound)
      : variableObstacles(bound);
}

export function boundIn({ procedures, variables, commonBlocks }: FortranModel): Bound[] {
  return [...procedures, ...variables, ...commonBlocks].filter(({ binding }) => binding);
}

export function checkStandard(model: FortranModel, cNameOf: (type: DerivedType) => string, findings: Findings): void {
  const report = (subject: Subject, name: string, obstacles: readonly Obstacle[]): void => {
    for (const { code, cause, remedy, location, entity } of obstacles) {
      const definition =
        entity?.type.kind === "derived" && !entity.type.definition.bindC ? entity.type.definition : undefined;
      const related = definition ? [{ message: "declared without BIND(C)", location: definition.location }] : [];
      findings.report(subject, code, `\`${name}\` is not interoperable: ${cause}`, { location, related, help: remedy });
    }
  };
  for (const bound of boundIn(model)) report(subjectOf(bound), bound.name, obstaclesOf(bound));
  for (const type of model.types) {
    if (type.bindC)
      report({ kind: "type", symbol: cNameOf(type), location: type.location }, type.name, typeObstacles(type));
  }
}

export function verdictOn(type: DerivedType): TypeVerdict {
  const { name, location, bindC } = type;
  const causes = typeObstacles(type).map(({ cause, remedy, location }) => ({ cause, remedy, location }));
  const reached = new Set([type]);
  for (const { components } of reached) {
    for (const { type: inner } of components)
      if (inner.kind === "derived" && inner.definition.bindC) reached.add(inner.definition);
  }
  const spoiled = [...reached].slice(1).find((inner) => typeObstacles(inner).length > 0);
  if (spoiled)
    causes.push({
      cause: `it contains \`${spoiled.name}\`, which is not interoperable`,
      remedy: `mend \`${spoiled.name}\``,
      location: spoiled.location,
    });
  if (!bindC)
    causes.push({ cause: "it lacks BIND(C)", remedy: `declare it as \`type, bind(c) :: ${name}\``, location });
  return { name, location, bindC, interoperable: causes.length > 0 ? false : gapIn(type) ? undefined : true, causes };
}
