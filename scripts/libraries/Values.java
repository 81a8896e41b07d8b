import java.math.BigInteger;
import java.util.Random;

/** Usage: java Values.java CALL COUNT SEED...  Prints a line of values for each seed. A seed may bring its own call, as SEED:CALL. */
class Values {
    static Object draw(Random random, String call) {
        switch (call) {
            case "nextInt()": return random.nextInt();
            case "nextLong()": return random.nextLong();
            case "nextDouble()": return random.nextDouble();
            case "nextFloat()": return (double) random.nextFloat();
            case "nextBoolean()": return random.nextBoolean() ? 1 : 0;
            default: return random.nextInt(Integer.parseInt(call.replaceAll("\\D", "")));
        }
    }

    public static void main(String[] args) {
        for (int i = 2; i < args.length; i++) {
            String[] seedAndCall = (args[i] + ":" + args[0]).split(":");
            Random random = new Random(new BigInteger(seedAndCall[0]).longValue());
            StringBuilder line = new StringBuilder();
            for (int left = Integer.parseInt(args[1]); left > 0; left--) {
                line.append(draw(random, seedAndCall[1])).append(' ');
            }
            System.out.println(line);
        }
    }
}
