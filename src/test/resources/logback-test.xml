<configuration>
  <!-- Tests ask Logged for what they expect; the console stays quiet. -->
  <root level="info"/>
</configuration>
