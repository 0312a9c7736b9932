import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import lotproof.ApiClient;

/**
 * Makes each call of calls.json through the generated classes, and prints what they read: EveryExample URL KEY.
 * Compile with -parameters.
 */
public class EveryExample {
    public static void main(String[] arguments) throws Exception {
        ApiClient client = new ApiClient();
        client.updateBaseUri(arguments[0]);
        client.setRequestInterceptor(request -> request.header("Authorization", "Bearer " + arguments[1]));
        ObjectMapper json = client.getObjectMapper();
        for (JsonNode call : json.readTree(new File("calls.json"))) {
            Class<?> api = Class.forName("lotproof.api." + call.get("tag").asText() + "Api");
            String name = call.get("operation").asText().replace("_", "");
            Method method = Arrays.stream(api.getMethods())
                    .filter(each -> each.getName().equalsIgnoreCase(name))
                    .min(Comparator.comparingInt(Method::getParameterCount))
                    .orElseThrow();
            List<Object> values = new ArrayList<>();
            for (Parameter parameter : method.getParameters()) {
                String field = parameter.getName().replaceAll("([A-Z])", "_$1").toLowerCase();
                boolean isBody = parameter.getType().getPackageName().equals("lotproof.model");
                JsonNode value = isBody ? call.get("body") : call.get("query").get(field);
                values.add(json.convertValue(value, json.constructType(parameter.getParameterizedType())));
            }
            Object answer;
            try {
                answer = method.invoke(api.getConstructor(ApiClient.class).newInstance(client), values.toArray());
            } catch (InvocationTargetException failure) {
                answer = failure.getCause().toString();
            }
            System.out.println(json.writeValueAsString(answer instanceof File ? ((File) answer).length() : answer));
        }
    }
}
