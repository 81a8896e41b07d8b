// Usage: mono Calls.exe CALL COUNT SEED...  Prints a line of values for each seed, from System.Random.
using System;
using System.Globalization;
using System.Linq;

class Calls {
    static string Draw(Random random, string call) {
        int[] bounds = call.Split('(', ',', ')').Skip(1).Where(x => x != "").Select(int.Parse).ToArray();
        if (call == "NextDouble()") return random.NextDouble().ToString("G17", CultureInfo.InvariantCulture);
        if (bounds.Length == 2) return random.Next(bounds[0], bounds[1]).ToString();
        return (bounds.Length == 1 ? random.Next(bounds[0]) : random.Next()).ToString();
    }

    static void Main(string[] args) {
        foreach (string seed in args.Skip(2)) {
            var random = new Random(unchecked((int) (long) (decimal.Parse(seed) % 4294967296m)));
            Console.WriteLine(string.Join(" ", Enumerable.Range(0, int.Parse(args[1])).Select(_ => Draw(random, args[0]))));
        }
    }
}
