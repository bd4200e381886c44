// A line covers a pixel by the same rule as in the rasteriser's `stroke.rs`.

flat in vec4 ends;
flat in vec4 neighbours;
flat in vec4 ink;
flat in float half_width;

out vec4 pixel;

// Beyond an end it depends on that end alone, so the segments that meet there agree to the bit.
float squared_distance(vec2 from, vec2 to) {
    vec2 run = to - from;
    vec2 away = gl_FragCoord.xy - from;
    float along = dot(away, run) / max(dot(run, run), 1e-12);
    away = along >= 1.0 ? gl_FragCoord.xy - to : away - max(along, 0.0) * run;
    return dot(away, away);
}

// The signed share of a pixel between its centre and `distance`, across a line of this `slant`.
float share_up_to(float distance, vec2 slant) {
    float span = min(abs(distance), (slant.x + slant.y) / 2.0);
    float sloping = max(span - (slant.x - slant.y) / 2.0, 0.0);
    return sign(distance) * (span - sloping * sloping / (2.0 * slant.y)) / slant.x;
}

void main() {
    pixel = ink;
    if (half_width < 0.0) {
        return;
    }
    // Only the nearest segment paints a pixel, which keeps the joints of a translucent line even.
    float own = squared_distance(ends.xy, ends.zw);
    bool is_previous = neighbours.xy != ends.xy && squared_distance(neighbours.xy, ends.xy) <= own;
    bool is_next = neighbours.zw != ends.zw && squared_distance(ends.zw, neighbours.zw) < own;
    vec2 run = abs(ends.zw - ends.xy);
    run = dot(run, run) > 1e-12 ? normalize(run) : vec2(1.0, 0.0);
    vec2 slant = vec2(max(run.x, run.y), max(min(run.x, run.y), 1e-3));
    float share = share_up_to(half_width - sqrt(own), slant) + share_up_to(half_width + sqrt(own), slant);
    pixel *= is_previous || is_next ? 0.0 : share;
}
