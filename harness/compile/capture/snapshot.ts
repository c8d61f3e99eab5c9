// The content of the objects outside a process, to tell whether it changes them.
import { types } from "node:util";

/** One level of an object. Sets and Maps are not frozen by `Object.freeze`. */
function contentOf(object: object): unknown[] {
  if (types.isTypedArray(object)) return Array.from(object as Uint8Array);
  const content: unknown[] = Array.isArray(object) ? [object.length] : [];
  if (types.isMap(object) || types.isSet(object)) for (const [key, item] of object.entries()) content.push(key, item);
  else if (types.isDate(object)) content.push(object.getTime());
  else if (types.isAnyArrayBuffer(object)) return Array.from(new Uint8Array(object));
  else for (const key of Object.keys(object)) content.push(key, Object.getOwnPropertyDescriptor(object, key)?.value);
  return content;
}

function restore(object: object, content: readonly unknown[]): void {
  const pairs = (from: number): [unknown, unknown][] =>
    content.flatMap((key, i) =>
      i >= from && (i - from) % 2 === 0 ? [[key, content[i + 1]] as [unknown, unknown]] : [],
    );
  if (types.isTypedArray(object)) (object as Uint8Array).set(content as number[]);
  else if (types.isAnyArrayBuffer(object)) new Uint8Array(object).set(content as number[]);
  else if (types.isDate(object)) object.setTime(content[0] as number);
  else if (types.isMap(object) || types.isSet(object)) {
    object.clear();
    for (const [key, item] of pairs(0)) types.isMap(object) ? object.set(key, item) : object.add(key);
  } else {
    for (const key of Object.keys(object))
      if (!Object.getOwnPropertyDescriptor(object, key)?.get) Reflect.deleteProperty(object, key);
    for (const [key, item] of pairs(Array.isArray(object) ? 1 : 0))
      if (!Object.hasOwn(object, key as string)) Reflect.set(object, key as string, item);
    if (Array.isArray(object)) Reflect.set(object, "length", content[0]);
  }
}

export const canChange = (object: object): boolean =>
  !types.isModuleNamespaceObject(object) &&
  (!Object.isFrozen(object) || types.isDate(object) || types.isMap(object) || types.isSet(object));

export class Snapshot {
  /** What one comparison costs. */
  readonly size: number;
  private readonly contents: readonly unknown[][];

  constructor(private readonly objects: readonly object[]) {
    this.contents = objects.map(contentOf);
    this.size = this.contents.reduce((sum, { length }) => sum + 1 + length, 0);
  }

  /** The objects that are not as they were. */
  changed(): object[] {
    return this.objects.filter((object, i) => {
      const [now, then] = [contentOf(object), this.contents[i]];
      return now.length !== then.length || now.some((item, at) => !Object.is(item, then[at]));
    });
  }

  restore(): void {
    for (const object of this.changed()) restore(object, this.contents[this.objects.indexOf(object)]);
  }
}
