/** Works out each answer once. The reader makes one object of each common type, so types are good keys. */
export function memo<Key, Answer>(answerFor: (key: Key) => Answer): (key: Key) => Answer {
  const answers = new Map<Key, Answer>();
  return (key) => {
    let answer = answers.get(key);
    if (answer === undefined && !answers.has(key)) answers.set(key, (answer = answerFor(key)));
    return answer!;
  };
}
